package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.CallExit;
import dev.qtrace.agent.probe.call.CurrentUse;
import dev.qtrace.agent.probe.call.Offers;
import dev.qtrace.agent.probe.call.Rejections;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.CountedDepth;
import dev.qtrace.agent.probe.state.InsertTimes;
import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.probe.state.TimedElement;
import dev.qtrace.agent.probe.state.TimedTask;
import org.jspecify.annotations.Nullable;

/**
 * Called on entry to and exit from queue methods. An entry probe returns the use that the exit probe takes. Rewritten
 * code guards each exit probe with a handler, so that an operation that has taken effect always returns.
 *
 * <p>It extends {@link Faults} so that those handlers reach its fields through this package, the only one that an OSGi
 * loader must delegate.
 */
public final class QueueProbes extends Faults {
    public static final int NO_COUNTER = -1;

    /** A queue without a count has its depth worked out at one insert in 1,024. */
    private static final int COUNTED_DEPTH_MASK = 1023;

    private QueueProbes() {}

    @Hot
    public static QueueUse enter(@Nullable Object queue, int operation) {
        return Gates.counts(queue) ? enterUngated(queue, operation) : QueueUse.NONE;
    }

    /** For a call that is slow or rare anyway, and that every level of detail records. */
    @Hot
    static QueueUse enterUngated(@Nullable Object queue, int operation) {
        if (!Switch.isOpen()) {
            return QueueUse.NONE;
        }
        QueueUse use = begin(queue, operation);
        if (Tracing.steps) {
            Step.called(use, null);
        }
        return use;
    }

    @Hot
    public static QueueUse enterInsert(@Nullable Object queue, int operation, @Nullable Object element) {
        if (!Gates.counts(queue)) {
            return QueueUse.NONE;
        }
        QueueUse use = begin(queue, operation);
        QueueState state = use.queue;
        if ((use.counts[Counts.ENQUEUED] & state.timingMask) == state.timingPhase
                || (use.refused | use.novelties) != 0
                || state.loans != null
                || state.insertTimes != null
                || Tracing.steps) {
            try {
                beforeInsert(use, element);
            } catch (StackOverflowError | OutOfMemoryError exhausted) {
                return use;
            } catch (Throwable fault) {
                Faults.fault = fault;
            }
        }
        return use;
    }

    /** For the probes inside an operation: its use; null outside any, and while the switch is closed. */
    @Hot
    static @Nullable QueueUse activeUse() {
        return Switch.isOpen() ? CurrentUse.active() : null;
    }

    @Hot
    private static QueueUse begin(@Nullable Object queue, int operation) {
        try {
            if (queue == null) {
                return QueueUse.NONE;
            }
            ThreadState thread = ThreadTable.current();
            QueueUse use = thread == null ? QueueUse.NONE : thread.current;
            if (use.queue.get() != queue) {
                use = CurrentUse.switchTo(thread, queue, operation);
                if (use == QueueUse.NONE) {
                    return use;
                }
            }
            if ((operation & Operations.REMOVES) != 0 && use.task != null) {
                use.task.finish();
            }
            use.enter(operation);
            return use;
        } catch (Throwable fault) {
            Faults.fault = fault;
            Faults.faults++;
            return QueueUse.NONE;
        }
    }

    @Cold
    private static void beforeInsert(QueueUse use, @Nullable Object element) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (use.isOutermost()) {
            if (Tracing.steps) {
                Step.called(use, element);
            }
            Offers.before(use, element);
            InsertTimes times = use.queue.insertTimes;
            if (times != null) {
                times.begin();
            }
            Loans loans = use.queue.loans;
            if (loans != null && element != null) {
                loans.returned(use, element);
            }
        }
        if (element != null) {
            TimedElement.place(use, element);
        }
    }

    /** An insert of one element has returned. */
    @Hot
    public static void offered(boolean accepted, QueueUse use, @Nullable Object element) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (!accepted) {
            Offers.refused(use, element);
        } else if (use.count(Operations.INSERTS, Counts.ENQUEUED, 1)) {
            noteDepth(use);
        }
        CallExit.returned(use, element);
    }

    /** The same, for a method that returns 0 on success. */
    public static void offeredWithCode(int code, QueueUse use, @Nullable Object element) {
        offered(code == 0, use, element);
    }

    /** A second try has returned. The offer inside it has counted the element, if it went in. */
    public static void triedAgain(boolean accepted, QueueUse use) {
        if (use != QueueUse.NONE) {
            if (accepted && use.refused != 0) {
                use.counts[Counts.RETRIED_OFFERS]++;
                use.refused = 0;
            } else if (!accepted) {
                Rejections.afterSecondTry(use);
            }
            CallExit.returned(use, null);
        }
    }

    public static void insertedMany(int elements, QueueUse use) {
        if (use != QueueUse.NONE) {
            use.count(Operations.INSERTS, Counts.ENQUEUED, elements);
            noteDepth(use);
            CallExit.returned(use, null);
        }
    }

    /** A method that takes elements from a supplier, as long as there is room, has returned. */
    public static void supplied(int elements, QueueUse use) {
        if (use != QueueUse.NONE && (elements == 0 || use.refused != 0)) {
            Offers.filled(use, elements);
        }
        insertedMany(elements, use);
    }

    /** A removal of one element has returned it, or null. */
    @Hot
    public static void polled(@Nullable Object element, QueueUse use) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (element == null) {
            use.countOutermost(Counts.EMPTY_POLLS);
        } else if (use.count(Operations.REMOVES, use.removalCounter(), 1)) {
            QueueState state = use.queue;
            if (state.timedElements != null || state.loanCredit > 0 || state.tasks) {
                afterRemoval(use, element);
            }
        }
        CallExit.returned(use, element);
    }

    public static void drained(int elements, QueueUse use) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (elements > 0) {
            use.count(Operations.REMOVES, use.removalCounter(), elements);
        } else {
            use.countOutermost(Counts.EMPTY_POLLS);
        }
        CallExit.returned(use, null);
    }

    /** A drain is about to hand over an element, after {@code earlier} others. */
    @Guarded
    public static void handing(@Nullable Object element, QueueUse use, int earlier) {
        if (use != QueueUse.NONE && use.queue.timedElements != null && element != null) {
            TimedElement.removed(use, element, earlier);
        }
    }

    /** {@code remove(Object)} or an iterator's {@code remove} has returned. */
    public static void removed(boolean found, QueueUse use) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (found && !use.hasCounted(Operations.REMOVES)) {
            use.count(Operations.OBSERVES, Counts.REMOVED, 1);
            TimedElement.doubtAll(use.queue);
        }
        scanned(use);
    }

    /** A method that removes an unknown number of elements has returned. */
    public static void purged(QueueUse use) {
        if (use != QueueUse.NONE) {
            use.queue.purger = use.thread.id;
            TimedElement.doubtAll(use.queue);
            if (!use.queue.hasDepthField) {
                use.queue.purged = true;
                use.queue.depthIsCounted = false;
            }
            scanned(use);
        }
    }

    /** A method that may have walked the queue has returned. */
    public static void scanned(QueueUse use) {
        if (use != QueueUse.NONE) {
            if (!use.queue.scanned) {
                use.queue.scanned = true;
            }
            CallExit.returned(use, null);
        }
    }

    /** {@code isEmpty} has returned. */
    @Hot
    public static void checked(boolean empty, QueueUse use) {
        observed(use, empty ? Counts.EMPTY_CHECKS : NO_COUNTER);
    }

    @Hot
    public static void peeked(@Nullable Object head, QueueUse use) {
        checked(head == null, use);
    }

    /** A method that moves no element has returned. */
    @Hot
    public static void observed(QueueUse use, int counter) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (counter != NO_COUNTER) {
            use.countOutermost(counter);
        }
        CallExit.returned(use, null);
    }

    /** Any queue method has thrown, after handing over {@code drained} elements. */
    @Cold
    public static void threw(Throwable thrown, QueueUse use, @Nullable Object element, int role, int drained) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (role == Operations.INSERTS) {
            if (thrown instanceof IllegalStateException
                    || thrown.getClass().getName().endsWith("InsufficientCapacityException")) {
                Offers.refused(use, element);
            } else {
                TimedElement.cancel(use);
            }
        } else if (role == Operations.REMOVES) {
            if (drained > 0) {
                use.count(Operations.REMOVES, use.removalCounter(), drained);
            } else if (thrown.getClass().getName().equals("java.util.NoSuchElementException")) {
                use.countOutermost(Counts.EMPTY_POLLS);
            }
        }
        CallExit.threw(use, element);
    }

    /** The first of a queue's constructors to finish has done so. */
    public static void created(Object queue) {
        if (Switch.isOpen() && !ThreadTable.isIgnored(Thread.currentThread()) && !Heap.isFull()) {
            QueueTable.created(queue);
        }
    }

    /** A constructor has copied a collection without calling the queue's methods, taking {@code walked} steps. */
    public static void filled(Object queue, int walked) {
        QueueUse use = enter(queue, Operations.CONSTRUCTOR);
        if (use != QueueUse.NONE) {
            int depth = use.queue.type.depth(queue);
            int elements = depth == QueueClass.UNKNOWN ? walked : depth;
            insertedMany(use.counts[Counts.ENQUEUED] == 0 ? elements : 0, use);
        }
    }

    @Hot
    private static void noteDepth(QueueUse use) {
        QueueState state = use.queue;
        if (state.hasDepthField) {
            Object queue = state.get();
            if (queue != null) {
                int depth = state.depthOffset != Fields.ABSENT
                        ? Fields.getInt(queue, state.depthOffset)
                        : state.type.depth(queue);
                use.maxDepth = Math.max(use.maxDepth, depth);
            }
        } else if ((use.counts[Counts.ENQUEUED] & COUNTED_DEPTH_MASK) == 0) {
            CountedDepth.noteDepth(use, 0);
        }
    }

    @Cold
    private static void afterRemoval(QueueUse use, Object element) {
        QueueState state = use.queue;
        try {
            if (state.timedElements != null) {
                TimedElement.removed(use, element, 0);
            }
            if (state.tasks) {
                noteTask(use.thread, element);
                TimedTask.taken(use);
            }
            if (state.loanCredit > 0) {
                Loans.taken(use, element);
            }
        } catch (StackOverflowError | OutOfMemoryError exhausted) {
            // The element is counted. Only detail is lost, so this is no fault.
            state.loanCredit = 0;
        }
    }

    @SuppressWarnings("ReferenceEquality") // A class has one name object. Skipping the store skips the GC's barrier.
    private static void noteTask(ThreadState thread, Object element) {
        String task = JdkInternals.taskClass(element);
        if (thread.task != task) {
            thread.task = task;
        }
    }
}
