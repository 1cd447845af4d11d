package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The end of a thread, or of a task whose exception a future caught.
 *
 * @param thread null for an exception that was only found later, in a future
 * @param exception the root cause, as {@code class: message}; null if the thread just returned
 * @param stacks where the root cause was thrown, then where the exception around it was
 * @param unread a future caught the exception, and nobody read it from there
 * @param caught the thread caught the exception shortly before, so it is only the likely cause
 */
public record Exit(
        @Nullable JvmThread thread,
        long time,
        boolean ofTask,
        @Nullable String exception,
        List<CallStack> stacks,
        boolean unread,
        boolean caught) {
    public boolean threw() {
        return exception != null;
    }

    /** Whether the exception passed through a frame like this. */
    public boolean passed(Predicate<Frame> frame) {
        return stacks.stream().anyMatch(stack -> stack.has(frame));
    }

    /** Whether the exception is the one that a full queue or pool throws. */
    public boolean isRefusal() {
        return exception != null
                && (exception.startsWith("java.util.concurrent.RejectedExecutionException")
                        || exception.matches("java.lang.IllegalStateException: (Queue|Deque) full"));
    }

    public boolean endedAPeriodicTask() {
        return stacks.stream().anyMatch(stack -> stack.callsJdk("runAndReset"));
    }
}
