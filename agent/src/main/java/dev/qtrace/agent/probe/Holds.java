package dev.qtrace.agent.probe;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Elements that were taken from one queue and have not come back: in a pool of resources, who has them. Every queue's
 * first takes are followed. The recorder renews the credit only where a thread has put back what it took, and only at
 * rates at which this costs little.
 */
public final class Holds {
    static final int FIRST_CREDIT = 64;

    /** Stacks for a queue that has not yet shown itself to be a pool. */
    private static final int FIRST_STACKS = 12;

    public final AtomicReferenceArray<@Nullable Hold> slots = new AtomicReferenceArray<>(64);
    public final long since = Tracing.now();

    static void taken(Link link, Object element) {
        QueueState queue = link.queue;
        if (--queue.holdCredit <= 0 || element instanceof Runnable || queue.excluded) {
            queue.holdCredit = 0;
            if (!queue.lending) {
                queue.holds = null;
            }
            return;
        }
        boolean wanted = queue.lending || queue.holdCredit >= FIRST_CREDIT - FIRST_STACKS;
        Throwable stack = wanted && Tracing.HOLD_STACKS.take() ? new Throwable() : null;
        Holds holds = queue.holds;
        if (holds == null) {
            if (stack == null) {
                queue.holdCredit = 0;
                return;
            }
            // Two first takers can each install a table. That loses one hold, and reports none wrongly.
            holds = new Holds();
            queue.holds = holds;
        }
        Hold hold = new Hold(link.thread, System.identityHashCode(element), stack);
        for (int slot = 0; slot < holds.slots.length(); slot++) {
            if (holds.slots.get(slot) == null && holds.slots.compareAndSet(slot, null, hold)) {
                return;
            }
        }
    }

    /** Ends the hold on the element: the thread's own if it has one, since tokens can all be the same object. */
    void returned(Link link, Object element) {
        int hash = System.identityHashCode(element);
        Hold found = null;
        int foundSlot = 0;
        for (int slot = 0; slot < slots.length(); slot++) {
            Hold hold = slots.get(slot);
            if (hold != null && hold.element == hash && (found == null || hold.thread == link.thread)) {
                found = hold;
                foundSlot = slot;
            }
        }
        if (found != null && slots.compareAndSet(foundSlot, found, null)) {
            found.returned = true;
            if (found.thread == link.thread && !link.queue.lending) {
                link.queue.lending = true;
            }
        }
    }

    /** One element, away from its queue. */
    public static final class Hold {
        public final ThreadState thread;
        public final long since = Tracing.now();
        public volatile boolean returned;

        /** The recorder clears it once it has the frames, since it keeps classes alive. */
        public @Nullable Throwable stack;

        final int element;

        Hold(ThreadState thread, int element, @Nullable Throwable stack) {
            this.thread = thread;
            this.element = element;
            this.stack = stack;
        }
    }
}
