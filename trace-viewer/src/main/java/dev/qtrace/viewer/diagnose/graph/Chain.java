package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The heaviest path through the wait graph from some waits to where they end.
 *
 * @param root where the last releasers were busy; empty unless the end is {@link End#BUSY}
 */
public record Chain(Span span, List<Hop> hops, End end, List<Sighting> root) {
    /** One obstacle, the waits on it that belong to the chain, and who can end them. */
    public record Hop(Obstacle obstacle, List<Sighting> waits, Releasers releasers) {
        public Blocker on() {
            return obstacle.on();
        }

        public Purpose purpose() {
            return obstacle.purpose();
        }

        public List<TracedThread> threads() {
            return waits.stream().map(Sighting::thread).distinct().toList();
        }

        /** The wait that lasted longest. */
        public Optional<Sighting> longest() {
            return waits.stream().max(Comparator.comparingLong(Sighting::weight));
        }

        /** False in a trace of the first release, which tells too little of a lock or future to blame its owner. */
        public boolean isRecorded() {
            return !(on() instanceof TracedBlocker blocker) || blocker.isRecorded();
        }
    }

    /** The ways in which a chain ends. */
    public enum End {
        /** At threads that compute, do I/O or sleep. */
        BUSY,
        CYCLE,
        /** At a releaser that ended, or went on without releasing. */
        GONE,
        UNKNOWN
    }

    public Hop last() {
        return hops.get(hops.size() - 1);
    }

    /**
     * Whether the threads at the root make what the last waiters wait for. One that is only known to be in code that
     * releases may be where results arrive, not where they are made.
     */
    public boolean rootMakesTheResult(Model model) {
        List<Frame> calls = last().waits().stream()
                .flatMap(seen -> model.application().innermost(seen.stack()).stream())
                .distinct()
                .toList();
        return (last().releasers().places().isEmpty() && !last().releasers().inferred())
                || root.stream()
                        .allMatch(seen -> calls.stream().anyMatch(call -> Signallers.isCalledBack(model, seen, call)));
    }

    /** Its first {@code count} hops. What the last releasers waited for then counts as what kept them busy. */
    public Chain cut(int count) {
        return count >= hops.size()
                ? this
                : new Chain(
                        span, hops.subList(0, count), End.BUSY, hops.get(count).waits());
    }
}
