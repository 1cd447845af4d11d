package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.stacks.Stacks;
import dev.qtrace.viewer.trace.records.Death;
import dev.qtrace.viewer.trace.records.Failure;
import dev.qtrace.viewer.values.CallStack;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The end of a thread, or of a task whose exception a future caught.
 *
 * @param exception the root cause, as {@code class: message}; null if the thread just returned
 * @param stacks where the root cause was thrown, then where the exception around it was
 * @param unread a future caught the exception, and nobody read it from there
 */
public record Ending(
        TracedThread thread,
        long time,
        boolean task,
        @Nullable String exception,
        List<CallStack> stacks,
        boolean unread) {

    public static final long BEFORE_ATTACH = -1;

    public static Ending of(TracedThread thread, Death death, Stacks stacks) {
        boolean wrapped = death.cause() != null;
        String type = wrapped ? death.cause() : death.exception();
        String message = wrapped ? death.causeMessage() : death.message();
        String exception = type == null || message == null ? type : type + ": " + message;
        List<CallStack> thrown = known(stacks.get(death.causeStack()), stacks.get(death.stack()));
        return new Ending(thread, death.time(), death.kind().equals("task"), exception, thrown, death.unread());
    }

    /** A failure from before the attach, which no longer has a thread or a time. */
    public static Ending of(Failure failure, TracedThread nobody, Stacks stacks) {
        String exception = failure.cause() != null ? failure.cause() : failure.exception();
        List<CallStack> thrown = known(stacks.get(failure.causeStack()), stacks.get(failure.stack()));
        return new Ending(nobody, BEFORE_ATTACH, true, exception, thrown, false);
    }

    public static List<CallStack> known(CallStack... stacks) {
        return Stream.of(stacks).filter(stack -> !stack.isEmpty()).toList();
    }

    public boolean threw() {
        return exception != null;
    }
}
