package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.trace.records.Reason;
import org.jspecify.annotations.Nullable;

/**
 * Where a thread was at one moment, standing for {@code weight} nanoseconds.
 *
 * @param queue the queue whose method {@code op} it was in; with {@code reason}, waiting there
 * @param owner the thread that it waited for, by way of {@code via}
 * @param cpu its share of one core; negative if unknown
 */
public record Sighting(
        TracedThread thread,
        long time,
        long weight,
        String state,
        CallStack stack,
        @Nullable TracedQueue queue,
        @Nullable String op,
        @Nullable Reason reason,
        @Nullable String blocker,
        @Nullable TracedThread owner,
        @Nullable String via,
        double cpu,
        @Nullable String task) {

    static Sighting merged(Sighting earlier, Sighting later) {
        return later.weighing(earlier.weight + later.weight);
    }

    Sighting weighing(long nanos) {
        return new Sighting(thread, time, nanos, state, stack, queue, op, reason, blocker, owner, via, cpu, task);
    }

    public boolean isIn(TracedQueue wanted) {
        return wanted.equals(queue);
    }

    public Doing doing() {
        return Doing.of(this);
    }
}
