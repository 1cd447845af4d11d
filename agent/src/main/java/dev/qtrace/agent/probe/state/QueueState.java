package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * One queue, held weakly. Probes read these fields on every operation and seldom write them, so the cache line stays
 * shared. Counts are in the {@link QueueUse}s.
 */
@WrittenBy(Writer.ANY_PROBE)
public final class QueueState extends WeakReference<Object> {
    private static final AtomicReferenceFieldUpdater<QueueState, SharedCounts> SHARED =
            AtomicReferenceFieldUpdater.newUpdater(QueueState.class, SharedCounts.class, "shared");

    /** Stands in where there is no queue. */
    public static final QueueState NONE = new QueueState(null, 0, new QueueClass(Object.class), null);

    public final QueueClass type;
    public final int hash;
    public final long registeredAt = Tracing.now();

    /** Whether this stands for all the instances of its class that have no state of their own. */
    public final boolean overflow;

    public final long depthOffset;
    public final boolean hasDepthField;

    /** An insert is timed when the thread's count of inserts, masked, equals the phase. */
    @WrittenBy(Writer.RECORDER)
    public long timingMask;

    @WrittenBy(Writer.IN_TURN)
    public long timingPhase;

    @WrittenBy(Writer.IN_TURN)
    int timingsLeft = 2;

    @WrittenBy(Writer.RECORDER)
    boolean timingArmed;

    @WrittenBy(Writer.IN_TURN)
    public volatile TimedElement @Nullable [] timedElements;

    /** How many more takes are followed, to see whether and when their elements come back. */
    @WrittenBy(Writer.IN_TURN)
    public int loanCredit = Loans.FIRST_CREDIT;

    @WrittenBy(Writer.IN_TURN)
    public volatile @Nullable Loans loans;

    /** A thread has put back an element that it took. */
    public boolean lending;

    /** It has been searched, copied or purged: calls that can hold its lock for long. */
    public boolean scanned;

    /** Its elements are tasks. */
    @WrittenBy(Writer.FIRST_TO_KNOW)
    public boolean tasks;

    /** Each worker times one task in this many, while the credit lasts. */
    @WrittenBy(Writer.RECORDER)
    public int taskStride = 1;

    @WrittenBy(Writer.IN_TURN)
    public int taskCredit;

    /** Kept only while every task is timed. */
    @WrittenBy(Writer.RECORDER)
    public volatile @Nullable InsertTimes insertTimes;

    @WrittenBy(Writer.IN_TURN)
    public volatile @Nullable Throwable creation;

    public volatile boolean sawConstructor;

    @WrittenBy(Writer.FIRST_TO_KNOW)
    public volatile boolean excluded;

    /** Elements have left in a way that the counts do not show. */
    @WrittenBy(Writer.IN_TURN)
    public volatile boolean purged;

    /** The id of the last thread that called a method which can do that, with or without a depth field; else 0. */
    public volatile long purger;

    /** Its depth is its inserts less its removals, and has always been. */
    public boolean depthIsCounted;

    @WrittenBy(Writer.RECORDER)
    public volatile int capacity = QueueClass.UNKNOWN;

    @WrittenBy(Writer.FIRST_TO_KNOW)
    public volatile @Nullable String pool;

    /** That pool itself. */
    @WrittenBy(Writer.FIRST_TO_KNOW)
    public volatile @Nullable WeakReference<Object> executor;

    public volatile @Nullable String rejectPolicy;

    public volatile @Nullable QueueState within;

    /** The counts of threads that have no use to this queue. */
    public volatile @Nullable SharedCounts shared;

    /** The roles whose next call by such a thread is sampled. */
    @WrittenBy(Writer.IN_TURN)
    public int sharedDue = Operations.ROLES;

    // The recorder's last view, for decisions that need not be exact.
    @WrittenBy(Writer.IN_TURN)
    public int producers;

    @WrittenBy(Writer.IN_TURN)
    public int consumers;

    /** A Kafka consumer's starts and ends of polls. It is odd during one. */
    public volatile int polls;

    /** A Kafka consumer has moved its position itself, as it does to try a record again. */
    @WrittenBy(Writer.IN_TURN)
    public volatile boolean sought;

    /** How many more of a channel's sends, and of its receives, are reported. */
    @WrittenBy(Writer.IN_TURN)
    public int sendsDue = 8;

    @WrittenBy(Writer.IN_TURN)
    public int receivesDue = 16;

    /** The uses that {@link CountedDepth} adds up; null once there are too many. */
    volatile QueueUse @Nullable [] uses = {};

    // Written under the queue's monitor.
    public int monitorWaiters;

    public int notifications;

    public long notifier;

    QueueState(@Nullable Object queue, int hash, QueueClass type, @Nullable Throwable creation) {
        super(queue);
        this.hash = hash;
        this.type = type;
        this.creation = creation;
        overflow = queue == null;
        depthOffset = type.depthOffset;
        hasDepthField = !overflow && type.hasDepthField();
        depthIsCounted = !overflow
                && (type.family.depth == Family.Depth.COUNTS || type.family.depth == Family.Depth.COUNTS_AND_SIZE);
        if (!TimedElement.suits(this)) {
            timingsLeft = 0;
            timingPhase = TimedElement.NEVER;
            loanCredit = !overflow && type.family.order == Family.Order.PERMITS ? loanCredit : 0;
        }
        if (queue != null) {
            capacity = type.capacity(queue);
        }
        if (queue != null && creation != null && type.family.order == Family.Order.PERMITS && type.depth(queue) > 0) {
            // A semaphore that starts with permits lends them. One that starts with none passes on signals.
            capacity = type.depth(queue);
            lending = true;
        }
    }

    /** Notes that this is the work queue of a pool. */
    public void serve(Object owner) {
        if (executor == null && !Heap.isFull()) {
            executor = new WeakReference<>(owner);
        }
        pool = owner.getClass().getName();
        tasks = true;
    }

    public SharedCounts shared() {
        SharedCounts counts = shared;
        while (counts == null) {
            SHARED.compareAndSet(this, null, new SharedCounts());
            counts = shared;
        }
        return counts;
    }

    /** The depth by the queue's own field, or {@link QueueClass#UNKNOWN}. */
    public int depth() {
        Object queue = get();
        return queue == null ? QueueClass.UNKNOWN : type.depth(queue);
    }
}
