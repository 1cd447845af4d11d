package dev.qtrace.viewer.diagnose.finding;

import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some threads that wait in one place: a link of the chain from the victims to the root.
 *
 * @param frame the innermost frame of the application, or else of a library; null if unknown
 * @param on null where they wait for no other thread
 * @param waitsOn the blocker's name, or else what they do: {@code network I/O}
 * @param waitNanos how long the one that waited longest did
 */
public record ChainStep(
        List<TracedThread> threads,
        @Nullable Frame frame,
        @Nullable Blocker on,
        String waitsOn,
        long waitNanos) {
    /** {@code main: 12.0 s on Job.done, at com.acme.Job.run(Job.java:31)}. */
    public String words() {
        return ThreadNames.of(threads) + ": " + Figures.duration(waitNanos) + (on == null ? " in " : " on ") + waitsOn
                + (frame == null ? "" : ", at " + frame);
    }

    /** {@code com.acme.Api.get}; null if unknown. */
    public @Nullable String method() {
        return frame == null ? null : frame.method();
    }
}
