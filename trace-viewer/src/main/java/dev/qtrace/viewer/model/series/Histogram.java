package dev.qtrace.viewer.model.series;

import java.util.List;
import java.util.stream.IntStream;

/** A weighted distribution of durations, in buckets that are at most an eighth of their value wide. */
public final class Histogram {
    private static final int SUB_BITS = 3;

    /** {@code weight} elements took from {@code from} up to {@code to} nanoseconds. */
    public record Bucket(long from, long to, long weight) {}

    private long[] weights = new long[0];
    private int firstIndex;
    private long total;
    private long min = Long.MAX_VALUE;
    private long max;

    public void add(long nanos, long weight) {
        int index = indexOf(nanos);
        if (weights.length == 0) {
            firstIndex = index;
        }
        if (index < firstIndex || index >= firstIndex + weights.length) {
            int first = Math.min(firstIndex, index);
            long[] wider = new long[Math.max(firstIndex + weights.length, index + 1) - first];
            System.arraycopy(weights, 0, wider, firstIndex - first, weights.length);
            weights = wider;
            firstIndex = first;
        }
        weights[index - firstIndex] += weight;
        total += weight;
        min = Math.min(min, nanos);
        max = Math.max(max, nanos);
    }

    private static int indexOf(long nanos) {
        int shift = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(nanos) - SUB_BITS);
        return (shift << SUB_BITS) + (int) (nanos >> shift);
    }

    private static long lowestOf(int index) {
        int shift = Math.max(0, (index >> SUB_BITS) - 1);
        long lowest = (long) (index - (shift << SUB_BITS)) << shift;
        return lowest < 0 ? Long.MAX_VALUE : lowest;
    }

    public boolean isEmpty() {
        return total == 0;
    }

    /** The sum of the weights. */
    public long total() {
        return total;
    }

    public long max() {
        return max;
    }

    /** The duration that {@code share} of the elements did not exceed: 0.99 for p99. */
    public long percentile(double share) {
        long seen = 0;
        for (Bucket bucket : buckets()) {
            seen += bucket.weight();
            if (seen >= share * total) {
                return Math.max(min, Math.min(max, bucket.from() + (bucket.to() - bucket.from()) / 2));
            }
        }
        return max;
    }

    /** The buckets that are not empty, shortest first. */
    public List<Bucket> buckets() {
        return IntStream.range(0, weights.length)
                .filter(offset -> weights[offset] > 0)
                .mapToObj(offset ->
                        new Bucket(lowestOf(firstIndex + offset), lowestOf(firstIndex + offset + 1), weights[offset]))
                .toList();
    }
}
