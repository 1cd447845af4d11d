package dev.qtrace.viewer.model.series;

import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One queue over time, as slices without gaps.
 *
 * <p>In a long trace neighbours are merged. Slices that look alike merge far sooner than those that differ, so the
 * edges of a short stall survive while hours of calm collapse.
 */
public final class Series {
    private static final int UNLIKE_SLICES_STAY_FINER_BY = 32;
    private static final int DEEP = 8;

    private final Thinned<Slice> merged;
    private List<Slice> slices = List.of();
    private @Nullable Interval latest;
    private long latestEnd;

    public Series(DetailLimit detailLimit) {
        merged = new Thinned<>(detailLimit, Slice::end, Slice::plus, Series::areClose);
    }

    public void add(Interval interval, Span selected) {
        if (interval.start() > selected.end()) {
            return;
        }
        Span inside = new Span(Math.max(interval.start(), selected.start()), Math.min(interval.end(), selected.end()));
        if (inside.duration() > 0 || selected.contains(interval.start())) {
            merged.add(Slice.of(interval, inside, latest == null ? TraceRecord.UNKNOWN : latest.depth()));
        }
        latest = interval;
        latestEnd = inside.end();
    }

    /** Makes {@link #slices} reach the end of {@code whole}: the last state holds until then. */
    public void close(Span whole) {
        List<Slice> closed = new ArrayList<>(merged.items());
        if (latest != null && latestEnd < whole.end()) {
            closed.add(Slice.after(latest, new Span(Math.max(latestEnd, whole.start()), whole.end())));
        }
        slices = Collections.unmodifiableList(closed);
    }

    private static boolean areClose(Slice last, Slice next, long grain) {
        long together = next.end() - last.span().start();
        return together <= grain / UNLIKE_SLICES_STAY_FINER_BY || (together <= grain && look(last) == look(next));
    }

    /** A bit for each sign of trouble. */
    private static int look(Slice slice) {
        Totals totals = slice.totals();
        long millis = slice.span().duration() / Span.MILLISECOND;
        return (slice.meanWaiting(Reason.FULL) > 0.1 ? 1 : 0)
                | (slice.meanWaiting(Reason.LOCK) > 0.1 ? 2 : 0)
                | (slice.meanWaiting(Reason.EMPTY) > 0.1 ? 4 : 0)
                | (totals.failedOffers() > 0 ? 8 : 0)
                | (slice.depth() >= DEEP ? 16 : 0)
                | (slice.depth() >= DEEP && slice.depth() > slice.startDepth() ? 32 : 0)
                | (slice.depth() > 0 && totals.dequeued() == 0 ? 64 : 0)
                | (totals.emptyPolls() + totals.emptyChecks() + totals.casFailures() > millis ? 128 : 0)
                | (slice.uncounted() ? 256 : 0);
    }

    public List<Slice> slices() {
        return slices;
    }

    /** A slice that lies partly outside {@code span} counts in proportion. */
    public Totals totals(Span span) {
        Totals sum = Totals.NONE;
        for (Slice slice : span.slice(slices, Slice::span)) {
            Span own = slice.span();
            sum = sum.plus(slice.totals(), own.duration() == 0 ? 1 : own.share(own.overlap(span)));
        }
        return sum;
    }

    /** Negative if unknown. */
    public long maxDepth(Span span) {
        return span.slice(slices, Slice::span).stream()
                .mapToLong(Slice::maxDepth)
                .max()
                .orElse(TraceRecord.UNKNOWN);
    }
}
