package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;
import java.util.Arrays;
import java.util.function.ToLongFunction;

/** A resource over one interval. A depth is negative if it is unknown. */
public final class Flow {
    private final Span span;
    private final long depthBefore;
    private final long depth;
    private final long maxDepth;
    private final long[] counts;

    public Flow(Span span, long depthBefore, long depth, long maxDepth, ToLongFunction<Count> counter) {
        this.span = span;
        this.depthBefore = depthBefore;
        this.depth = depth;
        this.maxDepth = maxDepth;
        this.counts = Arrays.stream(Count.values()).mapToLong(counter).toArray();
    }

    public Span span() {
        return span;
    }

    /** At the interval's end. */
    public long depth() {
        return depth;
    }

    public long maxDepth() {
        return maxDepth;
    }

    // The array is only ever indexed by this run's constants.
    @SuppressWarnings("EnumOrdinal")
    public long get(Count count) {
        return counts[count.ordinal()];
    }

    /** For a time, the mean number of threads that spent it. */
    public double threads(Count nanos) {
        return span.share(get(nanos));
    }

    /** The depth is taken to change evenly; 0 if unknown. */
    public double depthAt(long time) {
        double along = span.duration() == 0 || depthBefore < 0 ? 1 : Math.min(1, span.share(time - span.start()));
        return Math.max(0, depthBefore + (depth - depthBefore) * along);
    }
}
