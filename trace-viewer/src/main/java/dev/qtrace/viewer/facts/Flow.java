package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;
import java.util.function.ToLongFunction;

/**
 * A resource over one interval. A depth is negative if it is unknown.
 *
 * @param depth at the interval's end
 */
public record Flow(Span span, long depthBefore, long depth, long maxDepth, ToLongFunction<Count> counts) {
    public long get(Count count) {
        return counts.applyAsLong(count);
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
