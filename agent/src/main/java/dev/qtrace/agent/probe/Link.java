package dev.qtrace.agent.probe;

import org.jspecify.annotations.Nullable;

/**
 * One thread's use of one queue: its counts, and the operation in progress. Only that thread writes here, apart from
 * {@link #due} and {@link #maxDepth}. The recorder reads the counts without a lock.
 *
 * <p>Queue methods call each other. An element is counted by the innermost call that moved it, so {@code addAll} and
 * {@code drainTo} are right whether or not they delegate. A failure is counted by the outermost call, the one that the
 * application made.
 *
 * <p>A roving link has no queue of its own. It serves one operation, then moves its counts to the queue's shared ones.
 */
public final class Link {
    /** Handed to rewritten code for an operation that is not traced. */
    public static final Link NONE = new Link();

    // Reasons to leave the fast path when a call returns.
    static final int PARKED = 1;
    static final int HAS_WAIT = 2;
    static final int HAS_MARK = 4;
    private static final int NESTED = 8;
    private static final int ROVING = 16;
    private static final int STEPS = 32;

    /** The mark of one call in {@link #calls}, above its three role bits. */
    private static final long CALL = Operations.ROLES + 1;

    private static final int CALL_BITS = Operations.ROLE_BITS + 1;

    /**
     * The queue methods that the thread is inside: a stack of four bits each, the innermost lowest. Three of them are
     * the roles for which that call, or one inside it, has counted elements. Rewritten code zeroes it if an exit probe
     * fails.
     */
    public long calls;

    /** The outermost of them, or else the last. */
    public int operation;

    int attention;

    /** The roles whose next call is sampled. The recorder sets them; a race costs one sample. */
    public int due = Operations.ROLES;

    /** The highest depth after an insert. The recorder zeroes it. */
    public int maxDepth;

    /** Identifies the element that was last refused; 0 for none. */
    int refused;

    long refusedAt;

    /** Identifies the element of the last sampled insert that succeeded, and its class if it is a task. */
    int accepted;

    @Nullable
    String acceptedTask;

    /** How many more inserts may be sampled for being of another class of task than that. */
    int novelties;

    /** By how many its recent brief waits for the lock outnumber the others. */
    int briefLockWaits;

    public QueueState queue;
    public final long[] counts = new long[Counts.LENGTH];
    public final ThreadState thread;
    public int @Nullable [] cas;

    /** The link of the operation, on another queue, inside which this one runs. */
    @Nullable
    Link outer;

    @Nullable
    Wait finishedWait;

    @Nullable
    Mark mark;

    /** The counts when the operation began, to tell a step's result. */
    long @Nullable [] before;

    /** A roving link's queue, during the operation. */
    @Nullable
    Object subject;

    @Nullable
    Link nextRoving;

    Link(ThreadState thread, QueueState queue, boolean roving) {
        this.thread = thread;
        this.queue = queue;
        attention = (roving ? ROVING : 0) | (Tracing.steps ? STEPS : 0);
    }

    @SuppressWarnings("NullAway") // NONE has no thread: every path tests for NONE, or whether it is active, first.
    private Link() {
        thread = null;
        queue = QueueState.NONE;
    }

    @Hot
    public boolean isActive() {
        return calls != 0;
    }

    /** Whether the innermost call is the one that the application made. */
    @Hot
    boolean isOutermost() {
        return calls < 2 * CALL;
    }

    @Hot
    boolean hasCounted(int role) {
        return (calls & role) != 0;
    }

    @Hot
    void enter(int calledOperation) {
        if (calls == 0) {
            calls = CALL;
            operation = calledOperation;
        } else {
            // Past 15 nested calls the outermost are forgotten, and may count again.
            calls = (calls << CALL_BITS | CALL) & Long.MAX_VALUE >>> 3;
        }
    }

    void nestIn(Link outerLink) {
        outer = outerLink;
        attention |= NESTED;
    }

    /** Counts elements, unless an inner call has. */
    @Hot
    boolean count(int role, int counter, long elements) {
        if (hasCounted(role)) {
            return false;
        }
        calls |= role;
        counts[counter] += elements;
        return true;
    }

    /** Counts something about the call that the application made, not about calls inside it. */
    @Hot
    void countOutermost(int counter) {
        if (isOutermost()) {
            counts[counter]++;
        }
    }

    /** What leaves during {@code clear}, or is evicted by an insert, was not consumed. */
    @Hot
    int removalCounter() {
        return (operation & Operations.REMOVES) != 0 ? Counts.DEQUEUED : Counts.REMOVED;
    }

    @Hot
    void leave(@Nullable Object element) {
        pop();
        if ((attention | (due & operation)) != 0) {
            attend(element, false);
        }
    }

    void leaveByException(@Nullable Object element) {
        pop();
        attend(element, true);
    }

    @Hot
    private void pop() {
        calls = isOutermost() ? 0 : calls >>> CALL_BITS | (calls & Operations.ROLES);
    }

    @Cold
    private void attend(@Nullable Object element, boolean threw) {
        Waits.endPark(this);
        if (isActive()) {
            return;
        }
        QueueState state = queue;
        Link outerLink = outer;
        attention &= ROVING | STEPS;
        mark = null;
        if (outerLink != null) {
            thread.current = outerLink;
            outer = null;
        }
        try {
            if ((attention & STEPS) != 0) {
                Step.returned(this, element, threw);
            }
        } finally {
            if ((attention & ROVING) != 0) {
                subject = null;
                queue = QueueState.NONE;
                state.shared().absorb(this);
                if (outerLink == null && !thread.resident) {
                    ThreadTable.remove(thread);
                }
            }
        }
        // The queue's lock is free by now, so a stack delays nobody else.
        try {
            Waits.publish(this, true);
            if ((due & operation) != 0) {
                sampleCall(state, element);
            }
        } catch (StackOverflowError | OutOfMemoryError exhausted) {
            // The counts are in. Only detail is lost, so this is no fault.
            finishedWait = null;
        }
    }

    private void sampleCall(QueueState state, @Nullable Object element) {
        due &= ~operation;
        if ((attention & ROVING) != 0) {
            state.sharedDue &= ~operation;
        }
        Balance.noteDepth(this, element != null && (operation & Operations.REMOVES) != 0 ? 1 : 0);
        if (element instanceof Runnable) {
            state.tasks = true;
        }
        if (element != null && (operation & Operations.INSERTS) != 0) {
            Offers.sampled(this, element);
        }
        Throwable stack = state.excluded ? null : Tracing.stack(Tracing.SITE_STACKS);
        if (stack != null) {
            String type = element == null ? null : JdkInternals.taskClass(element);
            new Event.Call(thread, state, operation, stack, type).offer();
        }
    }
}
