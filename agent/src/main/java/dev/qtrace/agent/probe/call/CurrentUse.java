package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.probe.state.UseTable;
import org.jspecify.annotations.Nullable;

/** Finds the use for an operation, when it is not the one that the thread used last. */
public final class CurrentUse {
    private CurrentUse() {}

    /** The use of the operation that the calling thread is in; null if it is in none. */
    @Hot
    public static @Nullable QueueUse active() {
        ThreadState thread = ThreadTable.current();
        return thread != null && thread.current.isActive() ? thread.current : null;
    }

    /** Makes the queue's use the thread's current one, and returns it; {@link QueueUse#NONE} if it is not traced. */
    @Cold
    public static QueueUse switchTo(@Nullable ThreadState known, Object queue, int operation) {
        UseTable uses = known == null ? null : known.uses;
        QueueUse use = uses == null ? null : uses.find(queue);
        if (use == null || (known != null && known.roving != null)) {
            use = resolve(known, use, queue, operation);
            if (use == QueueUse.NONE) {
                return use;
            }
        }
        ThreadState thread = use.thread;
        QueueUse previous = thread.current;
        if (previous != use) {
            if (previous.isActive() && !use.isActive()) {
                Waits.endPark(previous);
                use.nestIn(previous);
            }
            thread.current = use;
            if (thread.followsInserts) {
                Offers.followNextInsert(use);
            }
        }
        return use;
    }

    private static QueueUse resolve(
            @Nullable ThreadState known, @Nullable QueueUse lasting, Object queue, int operation) {
        if (known != null && known.ignored) {
            return QueueUse.NONE;
        }
        // A nested call stays on its outer call's use, even if the queue has been adopted meanwhile.
        for (QueueUse use = known == null ? null : known.roving; use != null; use = use.nextRoving) {
            if (use.subject == queue && use.isActive()) {
                return use;
            }
        }
        if (lasting != null) {
            return lasting;
        }
        if (Heap.isFull()) {
            Tracing.LOST_OPERATIONS.incrementAndGet();
            return QueueUse.NONE;
        }
        QueueState state = QueueTable.forUse(queue);
        if (state == null) {
            return QueueUse.NONE;
        }
        ThreadState thread = known != null ? known : ThreadTable.admit(state, operation);
        if (thread == null) {
            Tracing.LOST_OPERATIONS.incrementAndGet();
            return QueueUse.NONE;
        }
        if (thread.ignored) {
            return QueueUse.NONE;
        }
        QueueUse use = null;
        if (thread.resident && !state.overflow) {
            UseTable uses = thread.uses;
            if (uses == null) {
                uses = new UseTable();
                thread.uses = uses;
            }
            use = uses.add(thread, state);
        }
        return use != null ? use : rove(thread, state, queue);
    }

    private static QueueUse rove(ThreadState thread, QueueState state, Object queue) {
        QueueUse use = thread.roving;
        while (use != null && use.isActive()) {
            use = use.nextRoving;
        }
        if (use == null) {
            use = new QueueUse(thread, state, true);
            use.nextRoving = thread.roving;
            thread.roving = use;
        }
        use.queue = state;
        use.subject = queue;
        use.due = state.sharedDue;
        return use;
    }
}
