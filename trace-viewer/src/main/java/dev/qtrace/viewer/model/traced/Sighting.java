package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import org.jspecify.annotations.Nullable;

/**
 * Where a thread was at one moment, standing for {@code weight} nanoseconds.
 *
 * @param queue the queue whose method {@code op} it was in; with {@code reason}, waiting there
 * @param waitsOn the kind of thing that it waited on, where {@code on} does not tell; else empty
 * @param owner the thread that it waited for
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
        String waitsOn,
        @Nullable TracedThread owner,

        double cpu,
        @Nullable String task,
        @Nullable TracedBlocker on,
        @Nullable Standing standing) {

    static Sighting merged(Sighting earlier, Sighting later) {
        return later.weighing(earlier.weight + later.weight);
    }

    Sighting weighing(long nanos) {
        return at(time, nanos, standing);
    }

    Sighting at(long moment, long nanos, @Nullable Standing partOf) {
        return new Sighting(
                thread, moment, nanos, state, stack, queue, op, reason, waitsOn, owner, cpu, task, on, partOf);
    }

    public Doing doing() {
        return reason != null ? Doing.QUEUE : Doing.of(state, stack, on != null ? on.kind() : waitsOn, cpu);
    }

    /** What it waited on, after any folding; null if nothing, or a queue. */
    public @Nullable TracedBlocker blockedOn() {
        return on == null ? null : on.folded();
    }
}
