package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The threads that can end the waits on an {@link Obstacle}.
 *
 * @param active where they were, while they could
 * @param gone those that released it before, or own it, and have ended or gone on to other things
 * @param places the lines that release it, nearest first
 * @param inferred no probe or field names them: they are inside code that leads to a release
 * @param pool the waits are for a task that is queued in this pool or timer
 */
public record Releasers(
        List<Sighting> active,
        List<TracedThread> gone,
        List<Frame> places,
        boolean inferred,
        @Nullable Blocker pool) {
    static Releasers known(List<Sighting> active, List<TracedThread> gone) {
        return new Releasers(active, gone, List.of(), false, null);
    }

    public List<TracedThread> threads() {
        return active.stream().map(Sighting::thread).distinct().toList();
    }
}
