package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Elements that were taken from one queue and have not come back: in a pool of resources, who has them. Every queue's
 * first takes are followed. The recorder renews the credit only where a thread has put back what it took, and only at
 * rates at which this costs little.
 */
public final class Loans {
    public static final int FIRST_CREDIT = 64;

    /** Stacks for a queue that has not yet shown itself to be a pool. */
    private static final int FIRST_STACKS = 12;

    /** With this many returns since the credit ran out, the queue is too busy to follow. */
    private static final int MOST_LATE_RETURNS = 1024;

    public final AtomicReferenceArray<@Nullable Loan> slots = new AtomicReferenceArray<>(64);
    public final long since = Tracing.now();

    public static void taken(QueueUse use, Object element) {
        QueueState queue = use.queue;
        if (--queue.loanCredit <= 0 || element instanceof Runnable || queue.excluded || Heap.isFull()) {
            queue.loanCredit = 0;
            if (!queue.lending) {
                queue.loans = null;
            }
            return;
        }
        boolean wanted = queue.lending || queue.loanCredit >= FIRST_CREDIT - FIRST_STACKS;
        Throwable stack = wanted && Tracing.LOAN_STACKS.take() ? new Throwable() : null;
        Loans loans = queue.loans;
        if (loans == null) {
            if (stack == null) {
                queue.loanCredit = 0;
                return;
            }
            // Two first takers can each install a table. That loses one hold, and reports none wrongly.
            loans = new Loans();
            queue.loans = loans;
        }
        loans.add(use.thread, element, stack);
    }

    public void add(ThreadState thread, @Nullable Object element, @Nullable Throwable stack) {
        Loan loan = new Loan(thread, System.identityHashCode(element), stack);
        for (int slot = 0; slot < slots.length(); slot++) {
            if (slots.get(slot) == null && slots.compareAndSet(slot, null, loan)) {
                return;
            }
        }
    }

    public void returned(QueueUse use, Object element) {
        if (use.queue.loanCredit <= 0 && --use.queue.loanCredit < -MOST_LATE_RETURNS) {
            abandon(use.queue);
            return;
        }
        Loan ended = end(element, use.thread);
        if (ended != null && ended.thread == use.thread && !use.queue.lending) {
            use.queue.lending = true;
        }
    }

    /** Ends the hold on the element, and returns it: the thread's own if it has one, since tokens can all be the same object. */
    public @Nullable Loan end(@Nullable Object element, @Nullable ThreadState thread) {
        int hash = System.identityHashCode(element);
        Loan found = null;
        int foundSlot = 0;
        for (int slot = 0; slot < slots.length(); slot++) {
            Loan loan = slots.get(slot);
            if (loan != null && loan.element == hash && (found == null || loan.thread == thread)) {
                found = loan;
                foundSlot = slot;
            }
        }
        if (found == null || !slots.compareAndSet(foundSlot, found, null)) {
            return null;
        }
        found.returned = true;
        return found;
    }

    /** Returns are no longer seen, so nothing may go on counting as held. */
    public void abandon(QueueState queue) {
        queue.loanCredit = 0;
        queue.loans = null;
        for (int slot = 0; slot < slots.length(); slot++) {
            Loan loan = slots.get(slot);
            if (loan != null) {
                loan.returned = true;
            }
        }
    }

    /** One element, away from its queue. */
    public static final class Loan {
        public final ThreadState thread;
        public final long since = Tracing.now();

        @WrittenBy(Writer.FIRST_TO_KNOW)
        public volatile boolean returned;

        /** The recorder clears it once it has the frames, since it keeps classes alive. */
        @WrittenBy(Writer.RECORDER)
        public @Nullable Throwable stack;

        final int element;

        Loan(ThreadState thread, int element, @Nullable Throwable stack) {
            this.thread = thread;
            this.element = element;
            this.stack = stack;
        }
    }
}
