package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Activity;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Each thread's wait time on each queue, period by period. The periods grow longer as the trace does. */
public final class WaitTotals {
    private static final Reason[] REASONS = Reason.values();
    private static final long FIRST_GRAIN = 500 * Span.MILLISECOND;

    /** It follows the period before it without a gap. */
    public static final class Period {
        private final long start;
        private final Map<Reason, long[]> waitsAndNanos = new EnumMap<>(Reason.class);
        private long end;

        private Period(long start, long end) {
            this.start = start;
            this.end = end;
        }

        private void add(Reason reason, long waits, long nanos) {
            if (waits > 0 || nanos > 0) {
                long[] sums = waitsAndNanos.computeIfAbsent(reason, unused -> new long[2]);
                sums[0] += waits;
                sums[1] += nanos;
            }
        }

        Span span() {
            return new Span(start, end);
        }

        long waits(Reason reason) {
            long[] sums = waitsAndNanos.get(reason);
            return sums == null ? 0 : sums[0];
        }

        long nanos(Reason reason) {
            long[] sums = waitsAndNanos.get(reason);
            return sums == null ? 0 : sums[1];
        }
    }

    private record Key(long thread, int queue) {}

    private final Span selected;
    private final int room;
    private final Map<Key, List<Period>> periods = new HashMap<>();
    private long grain = 1;
    private int used;

    WaitTotals(Selection selection, int room) {
        this.selected = new Span(Math.max(0, selection.from()), selection.to());
        this.room = room;
    }

    void add(Activity activity) {
        if (activity.end() < selected.start() || activity.start() > selected.end()) {
            return;
        }
        Key key = new Key(activity.thread(), activity.queue());
        List<Period> own = periods.get(key);
        if (own == null) {
            if (periods.size() >= room / 2) {
                return;
            }
            own = new ArrayList<>();
            periods.put(key, own);
        }
        long start = own.isEmpty() ? Math.max(selected.start(), activity.start()) : own.get(own.size() - 1).end;
        Period period = extend(own, start, Math.max(start, Math.min(selected.end(), activity.end())));
        Span whole = new Span(activity.start(), activity.end());
        double share = whole.duration() == 0 ? 1 : (double) whole.overlap(selected) / whole.duration();
        for (Reason reason : REASONS) {
            period.add(
                    reason,
                    Math.round(activity.counts().waits(reason) * share),
                    Math.round(activity.counts().waitNanos(reason) * share));
        }
        while (used > room) {
            coarsen();
        }
    }

    /** The last period, made to reach {@code end}, or else a new one. */
    private Period extend(List<Period> own, long start, long end) {
        if (own.isEmpty() || own.get(own.size() - 1).end / grain != end / grain) {
            own.add(new Period(start, end));
            used++;
        }
        Period last = own.get(own.size() - 1);
        last.end = end;
        return last;
    }

    private void coarsen() {
        grain = grain > Long.MAX_VALUE / 2 ? Long.MAX_VALUE : Math.max(FIRST_GRAIN, grain * 2);
        used = 0;
        periods.replaceAll((key, finer) -> {
            List<Period> coarser = new ArrayList<>();
            for (Period part : finer) {
                Period merged = extend(coarser, part.start, part.end);
                part.waitsAndNanos.forEach((reason, sums) -> merged.add(reason, sums[0], sums[1]));
            }
            return coarser;
        });
    }

    List<Period> of(long thread, int queue) {
        return periods.getOrDefault(new Key(thread, queue), List.of());
    }
}
