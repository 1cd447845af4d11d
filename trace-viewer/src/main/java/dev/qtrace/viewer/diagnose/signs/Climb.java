package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.model.series.Series;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A rise of a queue's depth, from a low point to the peak.
 *
 * @param cleared the depth fell most of the way back afterwards
 */
public record Climb(Span span, long from, long peak, boolean cleared) {

    public long height() {
        return peak - from;
    }

    /** Every climb that is more than noise, in order of time. */
    public static List<Climb> of(TracedQueue queue) {
        List<Climb> climbs = new ArrayList<>();
        Climb current = null;
        for (Slice slice : queue.series().slices()) {
            long depth = slice.depth();
            if (depth < 0) {
                continue;
            }
            if (current == null) {
                current = slice.startDepth() < 0 ? at(slice.end(), depth) : at(slice.start(), slice.startDepth());
            }
            if (depth > current.peak) {
                current = new Climb(new Span(current.span.start(), slice.end()), current.from, depth, false);
            } else if (depth <= current.from + current.height() * Thresholds.CLEARED) {
                if (current.height() >= Thresholds.BACKLOG_DEPTH) {
                    climbs.add(new Climb(current.span, current.from, current.peak, true));
                }
                current = at(slice.end(), depth);
            } else if (current.height() < Thresholds.BACKLOG_DEPTH
                    && slice.end() - current.span.end() > Thresholds.SUSTAINED) {
                // A small step and a long plateau: that is the new floor.
                current = at(slice.end(), depth);
            }
        }
        if (current != null && current.height() >= Thresholds.BACKLOG_DEPTH) {
            climbs.add(current);
        }
        return climbs;
    }

    /** The last climbs, if there are enough and each is clearly higher than the one before; otherwise none. */
    public static List<Climb> widening(List<Climb> climbs) {
        int end = climbs.size();
        // The trace may end before the last one has reached its height.
        if (end > 1 && !climbs.get(end - 1).cleared && !climbs.get(end - 1).outgrows(climbs.get(end - 2))) {
            end--;
        }
        int start = Math.max(0, end - 1);
        while (start > 0 && climbs.get(start).outgrows(climbs.get(start - 1))) {
            start--;
        }
        return end - start >= Thresholds.WIDENING_BATCHES ? climbs.subList(start, end) : List.of();
    }

    private boolean outgrows(Climb earlier) {
        return peak >= earlier.peak * Thresholds.WIDENING
                && span.start() - earlier.span.end() <= Thresholds.EPISODE_GAP;
    }

    private static Climb at(long time, long depth) {
        return new Climb(new Span(time, time), depth, depth, false);
    }

    /** The latest part of the climb, at least a second long, through all of which the depth kept rising. */
    public Optional<Span> steadyPart(Series series) {
        for (Span part = span; part.duration() >= Thresholds.SUSTAINED; part = part.last(part.duration() / 3 * 2)) {
            if (risesInEachQuarter(series, part)) {
                return Optional.of(part);
            }
        }
        return Optional.empty();
    }

    private static boolean risesInEachQuarter(Series series, Span part) {
        long quarter = part.duration() / 4;
        double[] means = IntStream.range(0, 4)
                .mapToDouble(index -> series.meanDepth(
                        new Span(part.start() + index * quarter, part.start() + (index + 1) * quarter)))
                .toArray();
        double growth = means[3] - means[0];
        return growth >= Math.max(Thresholds.BACKLOG_DEPTH / 2.0, means[0] * Thresholds.MINOR_SHARE)
                && IntStream.range(0, 3)
                        .allMatch(index -> means[index + 1] - means[index] >= growth * Thresholds.STEADY_GROWTH);
    }
}
