package dev.qtrace.viewer.diagnose.blame;

import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Losses;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.Optional;
import java.util.OptionalDouble;

/** Advice for consumers that cannot keep up, from the rates at which work arrives and is served. */
public final class Sizing {
    private Sizing() {}

    /** {@code demand} is the elements that arrive each second; it is unknown if producers only ever waited. */
    public static String advise(Model model, TracedQueue queue, Span span, Consumers consumers, OptionalDouble demand) {
        Optional<String> busyIn = consumers.top().map(Profile.Entry::frame).map(Frame::shortMethod);
        String code = busyIn.orElse("the consumers' work");
        if (queue.definition().depthOnly()) {
            return queue.definition().plain()
                    ? "The collection has no bound, so delay and memory use grow for as long as this lasts. Speed up "
                            + code + ", or hold the producers back."
                    : "Speed up " + code + ", or move blocking work to a pool of its own.";
        }
        if (isStuck(queue, span)) {
            return (Episodes.isOngoing(queue, span)
                            ? "A larger queue would only put this off."
                            : "It took one long pause, not a lack of consumers.")
                    + " Find out what holds up " + code + ", and give that call a timeout.";
        }
        double served = served(queue, span);
        String larger = largerQueue(queue, span, served);
        Profile profile = consumers.profile();
        if (profile.share(seen -> seen.doing() == Doing.LOCK) >= Thresholds.MOSTLY) {
            return larger + " More consumers will not help: they wait for a lock. Hold it for less time.";
        }
        if (profile.share(seen -> seen.reason() == Reason.DELAY) >= Thresholds.MOSTLY) {
            return larger + " The consumer mostly waits for its next turn: take more each time, or run it more often.";
        }
        return larger + " " + capacity(model, queue, span, consumers, code, demand.orElse(0));
    }

    /** The consumers took nothing, except perhaps while the episode was setting in. */
    public static boolean isStuck(TracedQueue queue, Span span) {
        long margin = Math.min(Thresholds.EPISODE_GAP, span.duration() / 4);
        long end = Episodes.isOngoing(queue, span) ? span.end() : span.end() - margin;
        return queue.series().totals(new Span(span.start() + margin, end)).dequeued() == 0;
    }

    private static String capacity(
            Model model, TracedQueue queue, Span span, Consumers consumers, String code, double demand) {
        double count = consumers.meanCount();
        double busy = Math.max(
                count * Thresholds.MINOR_SHARE,
                count - span.share(queue.series().totals(span).idleNanos()));
        double each = served(queue, span) / busy;
        // A library's logger or event loop has one thread by design.
        boolean fixed =
                consumers.threads().size() == 1 && queue.definition().pool() == null && Usage.isWorkQueue(model, queue);
        if (demand <= served(queue, span)) {
            return "Speed up " + code
                    + (fixed
                            ? ", or send it less."
                            : ", or add consumers: each one adds about " + Figures.rough(each) + " items/s.");
        }
        if (demand <= each * count * Thresholds.TARGET_UTILISATION) {
            return "The consumers keep up on average, so it is the bursts that need room.";
        }
        String faster = "For the " + Figures.rough(demand) + " items/s that arrive, bring " + code + " from "
                + Figures.duration(Span.SECOND / each) + " an item down to "
                + Figures.duration(Span.SECOND * count * Thresholds.TARGET_UTILISATION / demand);
        long needed = Math.max(Math.round(count) + 1, (long) Math.ceil(demand / each / Thresholds.TARGET_UTILISATION));
        int cores = model.header().map(Header::cpus).orElse(0);
        if (fixed) {
            return faster + ", or spread that work over about " + needed + " threads.";
        }
        if (cores > 0
                && needed > cores
                && consumers.profile().share(seen -> seen.doing() == Doing.CPU) >= Thresholds.MOSTLY) {
            return faster + ". Otherwise it takes about " + needed
                    + " consumers, each with a core, and the machine has " + cores + ".";
        }
        return faster + ", or run about " + needed + " consumers instead of " + Math.round(count) + ".";
    }

    /** The elements that the consumers took each second. */
    public static double served(TracedQueue queue, Span span) {
        double evicted = queue.totals().dequeued() == 0
                ? 0
                : (double) Losses.evictions(queue) / queue.totals().dequeued();
        return span.perSecond(queue.series().totals(span).dequeued()) * Math.max(0, 1 - evicted);
    }

    private static String largerQueue(TracedQueue queue, Span span, double served) {
        if (!Episodes.isOngoing(queue, span)
                || Episodes.consumersIdle(queue.series().totals(span), span)) {
            return queue.capacity() < 0
                    ? "The queue absorbed it, at the cost of delay."
                    : "It lets up, so a larger queue could absorb it, at the cost of delay.";
        }
        boolean grows =
                queue.series().depthAt(span.end()) > queue.series().meanDepth(span) * (1 + Thresholds.STEADY_GROWTH);
        return queue.capacity() < 0 && grows
                ? "The queue has no bound, so delay and memory use grow for as long as this lasts."
                : "A larger queue will not help: only " + Figures.rough(served) + " items/s are taken.";
    }
}
