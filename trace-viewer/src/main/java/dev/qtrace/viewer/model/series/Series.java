package dev.qtrace.viewer.model.series;

import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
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
public final class Series extends DetailLimit.Rationed {
    private static final int UNLIKE_SLICES_STAY_FINER_BY = 32;
    private static final int DEEP = 8;

    private final DetailLimit detailLimit;
    private List<Slice> merged = new ArrayList<>();
    private List<Slice> slices = List.of();
    private @Nullable Slice latest;
    private long grain;

    public Series(DetailLimit detailLimit) {
        this.detailLimit = detailLimit;
    }

    public void add(Interval interval, Span selected) {
        if (interval.start() > selected.end()) {
            return;
        }
        Span inside = new Span(Math.max(interval.start(), selected.start()), Math.min(interval.end(), selected.end()));
        Slice slice = Slice.of(interval, inside, latest);
        latest = slice;
        if ((inside.duration() > 0 || selected.contains(interval.start())) && append(slice)) {
            detailLimit.spend(this, merged.size() == 1);
        }
    }

    /** Makes {@link #slices} reach the end of {@code whole}: the last state holds until then. */
    public void close(Span whole) {
        List<Slice> closed = new ArrayList<>(merged);
        if (latest != null && latest.end() < whole.end()) {
            closed.add(latest.continuedOver(new Span(Math.max(latest.end(), whole.start()), whole.end())));
        }
        slices = Collections.unmodifiableList(closed);
    }

    private boolean append(Slice slice) {
        if (grain > 0 && !merged.isEmpty()) {
            Slice last = merged.get(merged.size() - 1);
            long together = slice.end() - last.start();
            if (together <= grain / UNLIKE_SLICES_STAY_FINER_BY || (together <= grain && look(last) == look(slice))) {
                last.absorb(slice);
                return false;
            }
        }
        merged.add(slice);
        return true;
    }

    /** A bit for each sign of trouble. */
    private static int look(Slice slice) {
        Totals totals = slice.totals();
        long millis = (slice.end() - slice.start()) / Span.MILLISECOND;
        return (slice.meanWaiting(Reason.FULL) > 0.1 ? 1 : 0)
                | (slice.meanWaiting(Reason.LOCK) > 0.1 ? 2 : 0)
                | (slice.meanWaiting(Reason.EMPTY) > 0.1 ? 4 : 0)
                | (totals.failedOffers() > 0 ? 8 : 0)
                | (slice.depth() >= DEEP ? 16 : 0)
                | (slice.depth() >= DEEP && slice.depth() > slice.startDepth() ? 32 : 0)
                | (slice.depth() > 0 && totals.dequeued() == 0 ? 64 : 0)
                | (totals.emptyPolls() + totals.emptyChecks() + totals.casFailures() > millis ? 128 : 0);
    }

    @Override
    int size() {
        return merged.size();
    }

    @Override
    void coarsen() {
        grain = DetailLimit.doubled(grain);
        List<Slice> finer = merged;
        merged = new ArrayList<>();
        finer.forEach(this::append);
    }

    public List<Slice> slices() {
        return slices;
    }

    /** The slices that reach into {@code span}. */
    public List<Slice> during(Span span) {
        int low = Span.firstEndingAfter(slices, Slice::end, span.start());
        int high = low;
        while (high < slices.size() && slices.get(high).start() < span.end()) {
            high++;
        }
        return slices.subList(low, high);
    }

    /** A slice that lies partly outside {@code span} counts in proportion. */
    public Totals totals(Span span) {
        Totals sum = new Totals();
        for (Slice slice : during(span)) {
            Span own = slice.span();
            sum.add(slice.totals(), own.duration() == 0 ? 1 : own.share(own.overlap(span)));
        }
        return sum;
    }

    /** Negative if unknown. */
    public long maxDepth(Span span) {
        return during(span).stream().mapToLong(Slice::maxDepth).max().orElse(TraceRecord.UNKNOWN);
    }
}
