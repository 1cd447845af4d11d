package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.render.html.data.PageData.Unlisted;
import dev.qtrace.viewer.render.html.timeline.WaitTotals.Period;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.List;

/**
 * The wait time that a thread's totals have and its single waits lack. Without it, a lane whose waits were rationed
 * would look like that of a thread that never waits.
 */
final class UnlistedWaits {
    /** Less than this share of a period would not fill a pixel of the lane. */
    private static final double LEAST_SHARE = 0.02;

    private UnlistedWaits() {}

    /** @param listed all of the thread's waits in the page, by start */
    static List<Unlisted> of(int queue, List<Period> periods, List<Wait> listed) {
        List<Unlisted> unlisted = new ArrayList<>();
        long[] covered = timeInEach(periods, listed);
        for (Reason reason : Reason.values()) {
            List<Wait> own = listed.stream()
                    .filter(wait -> wait.queue() == queue && wait.reason() == reason)
                    .toList();
            long ended = periods.stream()
                    .mapToLong(period -> period.totals().waits(reason))
                    .sum();
            if (ended <= own.stream().filter(wait -> !wait.open()).count()) {
                continue;
            }
            long[] missing = missing(periods, reason, timeInEach(periods, own));
            for (int index = 0; index < missing.length; index++) {
                Span span = periods.get(index).span();
                if (span.duration() > 0 && (double) missing[index] / span.duration() >= LEAST_SHARE) {
                    long free = Math.max(0, span.duration() - covered[index]);
                    unlisted.add(new Unlisted(span.start(), span.end(), reason, queue, missing[index], free));
                }
            }
        }
        return unlisted;
    }

    /** A total can run ahead of the wait that it belongs to, so a surplus counts only as far as it is never made up. */
    private static long[] missing(List<Period> periods, Reason reason, long[] listed) {
        long[] surplus = new long[listed.length + 1];
        for (int index = 0; index < listed.length; index++) {
            surplus[index + 1] = surplus[index] + periods.get(index).totals().waitNanos(reason) - listed[index];
        }
        long[] missing = new long[listed.length];
        for (int index = listed.length - 1; index >= 0; index--) {
            surplus[index] = Math.min(surplus[index], surplus[index + 1]);
            missing[index] = surplus[index + 1] - surplus[index];
        }
        return missing;
    }

    private static long[] timeInEach(List<Period> periods, List<Wait> waits) {
        long[] nanos = new long[periods.size()];
        int first = 0;
        for (Wait wait : waits) {
            while (first < nanos.length && periods.get(first).span().end() <= wait.start()) {
                first++;
            }
            for (int index = first;
                    index < nanos.length && periods.get(index).span().start() < wait.end();
                    index++) {
                nanos[index] += periods.get(index).span().overlap(wait.span());
            }
        }
        return nanos;
    }
}
