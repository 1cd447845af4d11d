package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.values.CallStack;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A place from which a thread calls a queue, and how often it was sampled there.
 *
 * @param element the class of the element, or of the task inside it
 * @param isReused the thread has offered an object that the queue had already taken from it
 */
public record CallSite(
        Role role,
        String op,
        CallStack stack,
        @Nullable String element,
        long firstTime,
        long lastTime,
        long samples,
        boolean isReused) {

    // Stacks with one id are one object, and comparing their frames would be slow.
    @SuppressWarnings("ReferenceEquality")
    boolean isSamePlace(CallSite other) {
        return role == other.role
                && stack == other.stack
                && op.equals(other.op)
                && Objects.equals(element, other.element);
    }

    CallSite plus(CallSite later) {
        boolean reused = isReused || later.isReused;
        return new CallSite(role, op, stack, element, firstTime, later.lastTime, samples + later.samples, reused);
    }
}
