package dev.qtrace.viewer.diagnose.finding;

import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some threads that wait in one place: a link of the chain from the victims to the root, or a wait that is in doubt.
 *
 * @param frame the innermost frame of the application, or else of a library; null if unknown
 * @param on null where they wait for no resource that has a name
 * @param waitsOn the resource's name, or else what they do: {@code network I/O}
 * @param waitNanos how long the one that waited longest did
 */
public record ChainStep(
        List<JvmThread> threads,
        @Nullable Frame frame,
        CallStack stack,
        @Nullable Resource on,
        String waitsOn,
        long waitNanos) {

    /** {@code main: 12.0 s on Job.done, at com.acme.Job.run(Job.java:31)}. */
    public String words() {
        return ThreadNames.of(threads) + ": " + Figures.duration(waitNanos)
                + (on == null && !waitsOn.matches("an? .*|the .*") ? " in " : " on ") + waitsOn
                + (frame == null ? "" : ", at " + frame);
    }

    /** {@code com.acme.Api.get}; null if unknown. */
    public @Nullable String method() {
        return frame == null ? null : frame.method();
    }
}
