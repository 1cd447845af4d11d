package dev.qtrace.agent.probe;

import org.jspecify.annotations.Nullable;

/**
 * Called on entry to and exit from queue methods. An entry probe returns the link that the exit probe takes. Rewritten
 * code guards each exit probe with a handler, so that an operation that has taken effect always returns.
 */
public final class QueueProbes {
    public static final int NO_COUNTER = -1;

    /** A queue without a count has its depth worked out at one insert in 1,024. */
    private static final int BALANCE_MASK = 1023;

    private QueueProbes() {}

    @Hot
    public static Link enter(@Nullable Object queue, int operation) {
        Link link = open(queue, operation);
        if (Tracing.steps) {
            Step.called(link, null);
        }
        return link;
    }

    @Hot
    public static Link enterInsert(@Nullable Object queue, int operation, @Nullable Object element) {
        Link link = open(queue, operation);
        QueueState state = link.queue;
        if ((link.counts[Counts.ENQUEUED] & state.markMask) == state.markPhase
                || (link.refused | link.novelties) != 0
                || state.holds != null
                || Tracing.steps) {
            try {
                beforeInsert(link, element);
            } catch (StackOverflowError | OutOfMemoryError exhausted) {
                return link;
            } catch (Throwable fault) {
                Tracing.fault = fault;
            }
        }
        return link;
    }

    @Hot
    private static Link open(@Nullable Object queue, int operation) {
        try {
            if (queue == null) {
                return Link.NONE;
            }
            ThreadState thread = ThreadTable.current();
            Link link = thread == null ? Link.NONE : thread.current;
            if (link.queue.get() != queue) {
                link = Links.switchTo(thread, queue, operation);
                if (link == Link.NONE) {
                    return link;
                }
            }
            link.enter(operation);
            return link;
        } catch (Throwable fault) {
            Tracing.fault = fault;
            Tracing.faults++;
            return Link.NONE;
        }
    }

    @Cold
    private static void beforeInsert(Link link, @Nullable Object element) {
        if (link == Link.NONE) {
            return;
        }
        if (link.isOutermost()) {
            if (Tracing.steps) {
                Step.called(link, element);
            }
            Offers.before(link, element);
            Holds holds = link.queue.holds;
            if (holds != null && element != null) {
                holds.returned(link, element);
            }
        }
        if (element != null) {
            Mark.place(link, element);
        }
    }

    /** An insert of one element has returned. */
    @Hot
    public static void offered(boolean accepted, Link link, @Nullable Object element) {
        if (link == Link.NONE) {
            return;
        }
        if (!accepted) {
            Offers.refused(link, element);
        } else if (link.count(Operations.INSERTS, Counts.ENQUEUED, 1)) {
            noteDepth(link);
        }
        link.leave(element);
    }

    /** The same, for a method that returns 0 on success. */
    public static void offeredWithCode(int code, Link link, @Nullable Object element) {
        offered(code == 0, link, element);
    }

    public static void insertedMany(int elements, Link link) {
        if (link != Link.NONE) {
            link.count(Operations.INSERTS, Counts.ENQUEUED, elements);
            noteDepth(link);
            link.leave(null);
        }
    }

    /** A method that takes elements from a supplier, as long as there is room, has returned. */
    public static void supplied(int elements, Link link) {
        if (elements == 0 && link != Link.NONE) {
            link.countOutermost(Counts.FAILED_OFFERS);
        }
        insertedMany(elements, link);
    }

    /** A removal of one element has returned it, or null. */
    @Hot
    public static void polled(@Nullable Object element, Link link) {
        if (link == Link.NONE) {
            return;
        }
        if (element == null) {
            link.countOutermost(Counts.EMPTY_POLLS);
        } else if (link.count(Operations.REMOVES, link.removalCounter(), 1)) {
            QueueState state = link.queue;
            if (state.marks != null || state.holdCredit > 0 || state.tasks) {
                afterRemoval(link, element);
            }
        }
        link.leave(element);
    }

    public static void drained(int elements, Link link) {
        if (link == Link.NONE) {
            return;
        }
        if (elements > 0) {
            link.count(Operations.REMOVES, link.removalCounter(), elements);
        } else {
            link.countOutermost(Counts.EMPTY_POLLS);
        }
        link.leave(null);
    }

    /** A drain is about to hand over an element, after {@code earlier} others. */
    public static void handing(@Nullable Object element, Link link, int earlier) {
        try {
            if (link.queue.marks != null && element != null) {
                Mark.removed(link, element, earlier);
            }
        } catch (Throwable fault) {
            Tracing.fault = fault;
        }
    }

    /** {@code remove(Object)} has returned. */
    public static void removed(boolean found, Link link) {
        if (link == Link.NONE) {
            return;
        }
        if (found && !link.hasCounted(Operations.REMOVES)) {
            link.count(Operations.OBSERVES, Counts.REMOVED, 1);
        }
        scanned(link);
    }

    /** A method that removes an unknown number of elements has returned. */
    public static void purged(Link link) {
        if (link != Link.NONE) {
            if (!link.queue.hasDepthField) {
                link.queue.purged = true;
                link.queue.balanced = false;
            }
            scanned(link);
        }
    }

    /** A method that may have walked the queue has returned. */
    public static void scanned(Link link) {
        if (link != Link.NONE) {
            if (!link.queue.scanned) {
                link.queue.scanned = true;
            }
            link.leave(null);
        }
    }

    /** {@code isEmpty} has returned. */
    @Hot
    public static void checked(boolean empty, Link link) {
        observed(link, empty ? Counts.EMPTY_CHECKS : NO_COUNTER);
    }

    @Hot
    public static void peeked(@Nullable Object head, Link link) {
        checked(head == null, link);
    }

    /** A method that moves no element has returned. */
    @Hot
    public static void observed(Link link, int counter) {
        if (link == Link.NONE) {
            return;
        }
        if (counter != NO_COUNTER) {
            link.countOutermost(counter);
        }
        link.leave(null);
    }

    /** Any queue method has thrown, after handing over {@code drained} elements. */
    @Cold
    public static void threw(Throwable thrown, Link link, @Nullable Object element, int role, int drained) {
        if (link == Link.NONE) {
            return;
        }
        if (role == Operations.INSERTS) {
            if (thrown instanceof IllegalStateException
                    || thrown.getClass().getName().endsWith("InsufficientCapacityException")) {
                Offers.refused(link, element);
            } else {
                Mark.cancel(link);
            }
        } else if (role == Operations.REMOVES) {
            if (drained > 0) {
                link.count(Operations.REMOVES, link.removalCounter(), drained);
            } else if (thrown.getClass().getName().equals("java.util.NoSuchElementException")) {
                link.countOutermost(Counts.EMPTY_POLLS);
            }
        }
        link.leaveByException(element);
    }

    /** The first of a queue's constructors to finish has done so. */
    public static void created(Object queue) {
        ThreadState thread = ThreadTable.current();
        if (Tracing.active && (thread == null || !thread.ignored)) {
            QueueTable.created(queue);
        }
    }

    /** A constructor has copied a collection without calling the queue's methods, taking {@code walked} steps. */
    public static void filled(Object queue, int walked) {
        Link link = enter(queue, Operations.CONSTRUCTOR);
        if (link != Link.NONE) {
            int depth = link.queue.type.depth(queue);
            int elements = depth == QueueClass.UNKNOWN ? walked : depth;
            insertedMany(link.counts[Counts.ENQUEUED] == 0 ? elements : 0, link);
        }
    }

    @Hot
    private static void noteDepth(Link link) {
        QueueState state = link.queue;
        if (state.hasDepthField) {
            Object queue = state.get();
            if (queue != null) {
                int depth = state.depthOffset != Fields.ABSENT
                        ? Fields.ACCESS.getInt(queue, state.depthOffset)
                        : state.type.depth(queue);
                link.maxDepth = Math.max(link.maxDepth, depth);
            }
        } else if ((link.counts[Counts.ENQUEUED] & BALANCE_MASK) == 0) {
            Balance.noteDepth(link, 0);
        }
    }

    @Cold
    private static void afterRemoval(Link link, Object element) {
        QueueState state = link.queue;
        try {
            if (state.marks != null) {
                Mark.removed(link, element, 0);
            }
            if (state.tasks) {
                noteTask(link.thread, element);
            }
            if (state.holdCredit > 0) {
                Holds.taken(link, element);
            }
        } catch (StackOverflowError | OutOfMemoryError exhausted) {
            // The element is counted. Only detail is lost, so this is no fault.
            state.holdCredit = 0;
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
