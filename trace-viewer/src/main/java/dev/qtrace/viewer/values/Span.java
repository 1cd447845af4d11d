package dev.qtrace.viewer.values;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** A stretch of the trace's clock, in nanoseconds. */
public record Span(long start, long end) {
    public static final long MILLISECOND = 1_000_000;
    public static final long SECOND = 1_000 * MILLISECOND;

    public Span {
        end = Math.max(start, end);
    }

    /** The index of the first item that ends after {@code time}, in a list that is sorted by its items' ends. */
    public static <T> int firstEndingAfter(List<T> sorted, ToLongFunction<T> end, long time) {
        int low = 0;
        int high = sorted.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (end.applyAsLong(sorted.get(middle)) <= time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The items that reach into this span, of a list that is sorted by time. */
    public <T> List<T> slice(List<T> sorted, Function<T, Span> spanOf) {
        int from = firstEndingAfter(sorted, item -> spanOf.apply(item).end, start);
        int to = from;
        while (to < sorted.size() && spanOf.apply(sorted.get(to)).start < end) {
            to++;
        }
        return sorted.subList(from, to);
    }

    public long duration() {
        return end - start;
    }

    public boolean contains(long time) {
        return start <= time && time <= end;
    }

    /** How many nanoseconds the two share. */
    public long overlap(Span other) {
        long from = Math.max(start, other.start);
        long to = Math.min(end, other.end);
        return to > from ? to - from : 0;
    }

    /** The last {@code nanos} of this span, or all of it if it is shorter. */
    public Span last(long nanos) {
        return new Span(Math.max(start, end - nanos), end);
    }

    public double perSecond(long count) {
        return perSecond((double) count);
    }

    public double perSecond(double count) {
        return duration() == 0 ? 0 : count * SECOND / duration();
    }

    public double share(long nanos) {
        return share((double) nanos);
    }

    /** {@code nanos} as a multiple of this span. For time summed over threads, that is their mean number. */
    public double share(double nanos) {
        return duration() == 0 ? 0 : nanos / duration();
    }

    /** From the earlier start to the later end. */
    public Span union(Span other) {
        return new Span(Math.min(start, other.start), Math.max(end, other.end));
    }

    public Span laterHalf() {
        return last(duration() / 2);
    }
}
