package dev.qtrace.viewer.diagnose.finding;

import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The code to look at.
 *
 * @param lead the words that introduce it: {@code Its one consumer, db-writer, spent 94% of its time in}
 * @param frame the innermost frame of the application; null if the trace shows none
 * @param doing what that code was doing: {@code sleeping (Thread.sleep)}
 */
public record Culprit(
        String lead,
        List<JvmThread> threads,
        @Nullable Frame frame,
        CallStack stack,
        @Nullable String doing) {

    public static Culprit unknown(List<JvmThread> threads) {
        return new Culprit("", threads, null, CallStack.UNKNOWN, null);
    }

    /** {@code com.acme.Store.save}; null if unknown. */
    public @Nullable String method() {
        return frame == null ? null : frame.method();
    }

    /** {@code Store.save}, or {@code otherwise} if unknown. */
    public String shortMethod(String otherwise) {
        return frame == null ? otherwise : frame.shortMethod();
    }
}
