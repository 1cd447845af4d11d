package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import dev.qtrace.agent.probe.jvm.Hot;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One thread's use of one queue: its counts, and the operation in progress. Only that thread writes here, apart from
 * {@link #due} and {@link #maxDepth}. The recorder reads the counts without a lock.
 *
 * <p>Queue methods call each other. An element is counted by the innermost call that moved it, so {@code addAll} and
 * {@code drainTo} are right whether or not they delegate. A failure is counted by the outermost call, the one that the
 * application made.
 *
 * <p>A roving use has no queue of its own. It serves one operation, then moves its counts to the queue's shared ones.
 */
@WrittenBy(Writer.ITS_THREAD)
public final class QueueUse {
    /** Handed to rewritten code for an operation that is not traced. */
    public static final QueueUse NONE = new QueueUse();

    // Reasons to leave the fast path when a call returns.
    public static final int PARKED = 1;
    public static final int HAS_WAIT = 2;
    static final int HAS_TIMED = 4;
    private static final int NESTED = 8;
    public static final int ROVING = 16;
    public static final int STEPS = 32;
    public static final int RETRYING = 64;

    /** The timed element of one call in {@link #calls}, above its three role bits. */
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

    public int attention;

    /** The roles whose next call is sampled. The recorder sets them; a race costs one sample. */
    @WrittenBy(Writer.IN_TURN)
    public int due = Operations.ROLES;

    /** The highest depth after an insert. The recorder zeroes it. */
    @WrittenBy(Writer.IN_TURN)
    public int maxDepth;

    /** Identifies the element that was last refused; 0 for none. Anything else has the next insert looked at. */
    public int refused;

    public long refusedAt;

    /** The thread has put one object into this queue more than once. */
    public boolean reusesElements;

    /** The thread has offered one object both to this queue and, though that took it, to another. */
    public boolean fansOut;

    /** Identifies the element of the last sampled insert that succeeded, and its class if it is a task. */
    public int accepted;

    public @Nullable String acceptedTask;

    /** How many more inserts may be sampled for being of another class of task than that. */
    public int novelties;

    /** By how many its recent brief waits for the lock outnumber the others. */
    public int briefLockWaits;

    public QueueState queue;

    public final long[] counts = new long[Counts.LENGTH];
    public final ThreadState thread;

    public int @Nullable [] cas;

    /** The use of the operation, on another queue, inside which this one runs. */
    public @Nullable QueueUse outer;

    public @Nullable Wait finishedWait;

    public @Nullable TimedElement timed;

    /** The task that the thread last took here, if that is being timed. */
    @WrittenBy(Writer.IN_TURN)
    public @Nullable TimedTask task;

    /** The counts when the operation began, to tell a step's result. */
    public long @Nullable [] before;

    /** A roving use's queue, during the operation. */
    public @Nullable Object subject;

    public @Nullable QueueUse nextRoving;

    public QueueUse(ThreadState thread, QueueState queue, boolean roving) {
        this.thread = thread;
        this.queue = queue;
        attention = (roving ? ROVING : 0) | (Tracing.steps ? STEPS : 0);
    }

    @SuppressWarnings("NullAway") // NONE has no thread: every path tests for NONE, or whether it is active, first.
    private QueueUse() {
        thread = null;
        queue = QueueState.NONE;
    }

    @Hot
    public boolean isActive() {
        return calls != 0;
    }

    /** Whether the innermost call is the one that the application made. */
    @Hot
    public boolean isOutermost() {
        return calls < 2 * CALL;
    }

    @Hot
    public boolean hasCounted(int role) {
        return (calls & role) != 0;
    }

    @Hot
    public void enter(int calledOperation) {
        if (calls == 0) {
            calls = CALL;
            operation = calledOperation;
        } else {
            // Past 15 nested calls the outermost are forgotten, and may count again.
            calls = (calls << CALL_BITS | CALL) & Long.MAX_VALUE >>> 3;
        }
    }

    public void nestIn(QueueUse outerUse) {
        outer = outerUse;
        attention |= NESTED;
    }

    /** Counts elements, unless an inner call has. */
    @Hot
    public boolean count(int role, int counter, long elements) {
        if (hasCounted(role)) {
            return false;
        }
        calls |= role;
        counts[counter] += elements;
        return true;
    }

    /** Counts something about the call that the application made, not about calls inside it. */
    @Hot
    public void countOutermost(int counter) {
        if (isOutermost()) {
            counts[counter]++;
        }
    }

    /** What leaves during {@code clear}, or is evicted by an insert, was not consumed. */
    @Hot
    public int removalCounter() {
        return (operation & Operations.REMOVES) != 0 ? Counts.DEQUEUED : Counts.REMOVED;
    }

    @Hot
    public void pop() {
        calls = isOutermost() ? 0 : calls >>> CALL_BITS | (calls & Operations.ROLES);
    }

    /** Whether a thread that last took from a gated queue is parked in that queue, where no probe has seen its wait begin. */
    public boolean isWaitedInBy(Thread taker) {
        Object gated = (operation & Operations.REMOVES) != 0 && queue.type.isGated() ? queue.get() : null;
        Object blocker = LockSupport.getBlocker(taker);
        return gated != null && blocker != null && queue.type.fieldHolding(gated, blocker) != null;
    }
}
