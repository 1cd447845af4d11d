package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread that was seen on one side of a resource.
 *
 * @param span from its first call to its last
 * @param count the elements or permits that it moved; for a look, how often it asked for the size
 * @param misses its calls that found the queue full or empty
 * @param waited whether it had to wait on this side
 */
public record Use(JvmThread thread, Side side, Span span, long count, long misses, boolean waited, List<Call> calls) {
    /** What a thread does to a resource. */
    public enum Side {
        /** It inserts, releases, signals or completes. */
        GIVES,
        TAKES,
        LOOKS
    }

    /**
     * A place from which the thread calls.
     *
     * @param element the class of the element, or of the task inside it
     * @param span from the first sample of it to the last
     */
    public record Call(CallStack stack, String op, @Nullable String element, Span span, long samples) {}

    /** Empty if no call was sampled. */
    public CallStack lastStack() {
        return calls.stream()
                .max(Comparator.comparingLong(call -> call.span.end()))
                .map(Call::stack)
                .orElse(CallStack.UNKNOWN);
    }
}
