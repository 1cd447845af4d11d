package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A wait in a queue. One that is {@code open} has lasted {@code duration} so far, and one with the same thread and start ends it. */
public record Wait(
        @Required long thread,
        @Required int queue,
        @Required Reason reason,
        @Required long start,
        @Amount long duration,
        @Nullable String op,
        long wokenBy,
        long holder,
        @Nullable String holderOp,
        int stack,
        boolean open,
        boolean beforeAttach)
        implements Timed {

    /**
     * As it is kept: with what only its {@code earlier} open record tells, and with each text as {@code words} gives it.
     */
    public Wait kept(@Nullable Wait earlier, Function<@Nullable String, @Nullable String> words) {
        return new Wait(
                thread,
                queue,
                reason,
                start,
                duration,
                words.apply(op),
                wokenBy,
                holder,
                words.apply(holderOp),
                stack == 0 && earlier != null ? earlier.stack : stack,
                open,
                earlier != null ? earlier.beforeAttach : beforeAttach);
    }

    /** As it looked at {@code time}, when it had not ended. */
    public Wait openUntil(long time) {
        long soFar = Math.max(0, time - start);
        return new Wait(thread, queue, reason, start, soFar, op, 0, holder, holderOp, stack, true, beforeAttach);
    }
}
