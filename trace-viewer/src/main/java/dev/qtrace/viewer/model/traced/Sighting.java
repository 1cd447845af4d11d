package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a thread was at one moment, standing for {@code weight} nanoseconds.
 *
 * @param queue the queue whose method {@code op} it was in; with {@code reason}, waiting there
 * @param owner the thread that it waited for, by way of {@code via}
 * @param on the blocker that it waited on
 * @param standing the long wait or call of which this is a part; null for a sample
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
        @Nullable String task,
        @Nullable TracedBlocker on,
        @Nullable Standing standing) {

    static Sighting merged(Sighting earlier, Sighting later) {
        return later.weighing(earlier.weight + later.weight);
    }

    public Sighting weighing(long nanos) {
        return new Sighting(
                thread, time, nanos, state, stack, queue, op, reason, blocker, owner, via, cpu, task, on, standing);
    }

    public boolean isIn(TracedQueue wanted) {
        return wanted.equals(queue);
    }

    public Doing doing() {
        String parked = blocker == null || state.equals("RUNNABLE") ? "" : "park";
        String waitsOn = on != null ? on.kind() : Objects.toString(via, parked);
        return reason != null ? Doing.QUEUE : Doing.of(state, stack, waitsOn, cpu);
    }

    /** What it waited on, after any folding; null if nothing, or a queue. */
    public @Nullable TracedBlocker blockedOn() {
        return on == null ? null : on.folded();
    }
}
