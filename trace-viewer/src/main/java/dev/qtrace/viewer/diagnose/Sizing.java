package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.model.Doing;
import dev.qtrace.viewer.model.Figures;
import dev.qtrace.viewer.model.Frame;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.Span;
import dev.qtrace.viewer.model.TracedQueue;
import dev.qtrace.viewer.trace.Header;
import java.util.OptionalDouble;

/** Advice for consumers that cannot keep up, from the rates at which work arrives and is served. */
final class Sizing {
    private Sizing() {}

    /** {@code demand} is the elements that arrive each second; it is unknown if producers only ever waited. */
    static String advise(Model model, TracedQueue queue, Span span, Consumers consumers, OptionalDouble demand) {
        String code = consumers
                .top()
                .map(Profile.Entry::frame)
                .map(Frame::shortMethod)
                .orElse("the consumers");
        double served = served(queue, span);
        if (queue.definition().depthOnly()) {
            return "Speed up " + code + ", or move blocking work to a pool of its own.";
        }
        if (served == 0) {
            return "A larger queue would only put this off, and more consumers would get stuck too. Find out why "
                    + code + " does not return, and give that call a timeout.";
        }
        String larger = largerQueue(queue, span, served);
        if (consumers.profile().share(seen -> seen.doing() == Doing.LOCK) >= Thresholds.MOSTLY) {
            return larger + " More consumers will not help either: they wait for a lock. Hold it for less time.";
        }
        double count = consumers.meanCount();
        double each = served / count;
        if (demand.isEmpty() || demand.getAsDouble() <= served) {
            return larger + " Speed up " + code + ", or add consumers: each one adds about " + Figures.rough(each)
                    + " items/s.";
        }
        long needed = Math.max(
                Math.round(count) + 1, (long) Math.ceil(demand.getAsDouble() / each / Thresholds.TARGET_UTILISATION));
        int cores = model.header().map(Header::cpus).orElse(0);
        if (cores > 0
                && needed > cores
                && consumers.profile().share(seen -> seen.doing() == Doing.CPU) >= Thresholds.MOSTLY) {
            return larger + " Speed up " + code + ": it would take about " + needed
                    + " consumers, each on the CPU, and there "
                    + (cores == 1 ? "is 1 core." : "are " + cores + " cores.");
        }
        return larger + " Bring " + code + " from " + Figures.duration(Span.SECOND / each) + " an item down to "
                + Figures.duration(Span.SECOND * count * Thresholds.TARGET_UTILISATION / demand.getAsDouble())
                + ", or run about "
                + needed + " consumers instead of " + Math.round(count) + " for the "
                + Figures.rough(demand.getAsDouble()) + " items/s that arrive.";
    }

    /** The elements that the consumers took each second. */
    static double served(TracedQueue queue, Span span) {
        double evicted = queue.totals().dequeued() == 0
                ? 0
                : (double) Losses.evictions(queue) / queue.totals().dequeued();
        return span.perSecond(queue.series().totals(span).dequeued()) * Math.max(0, 1 - evicted);
    }

    private static String largerQueue(TracedQueue queue, Span span, double served) {
        if (queue.capacity() < 0) {
            return Episodes.isOngoing(queue, span)
                    ? "The queue has no bound, so delay and memory use grow for as long as this lasts."
                    : "The queue absorbed it, at the cost of delay.";
        }
        if (!Episodes.isOngoing(queue, span)) {
            return "It passed, so a larger queue could absorb such a burst, at the cost of delay.";
        }
        return "A larger queue will not help: only " + Figures.rough(served) + " items/s are taken.";
    }
}
