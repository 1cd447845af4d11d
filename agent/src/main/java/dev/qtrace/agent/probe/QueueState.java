package dev.qtrace.agent.probe;

import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * One queue, held weakly. Probes read these fields on every operation and seldom write them, so the cache line stays
 * shared. Counts are in the {@link Link}s.
 */
public final class QueueState extends WeakReference<Object> {
    private static final AtomicReferenceFieldUpdater<QueueState, SharedCounts> SHARED =
            AtomicReferenceFieldUpdater.newUpdater(QueueState.class, SharedCounts.class, "shared");

    /** Stands in where there is no queue. */
    static final QueueState NONE = new QueueState(null, 0, new QueueClass(Object.class), null);

    public final QueueClass type;
    public final int hash;
    public final long registeredAt = Tracing.now();

    /** Whether this stands for all the instances of its class that have no state of their own. */
    public final boolean overflow;

    final long depthOffset;
    final boolean hasDepthField;

    /** An insert is marked when the thread's count of inserts, masked, equals the phase. */
    long markMask;

    long markPhase;
    int marksLeft = 2;
    boolean marksArmed;
    public volatile Mark @Nullable [] marks;

    /** How many more takes are followed, to see whether and when their elements come back. */
    public int holdCredit = Holds.FIRST_CREDIT;

    public volatile @Nullable Holds holds;

    /** A thread has put back an element that it took. */
    public boolean lending;

    /** It has been searched, copied or purged: calls that can hold its lock for long. */
    boolean scanned;

    /** Its elements are tasks. */
    public boolean tasks;

    public volatile @Nullable Throwable creation;
    public volatile boolean sawConstructor;
    public volatile boolean excluded;

    /** Elements have left in a way that the counts do not show. */
    public volatile boolean purged;

    /** Its depth is its inserts less its removals, and has always been. */
    boolean balanced;

    public volatile int capacity = QueueClass.UNKNOWN;
    public volatile @Nullable String pool;
    public volatile @Nullable String rejectPolicy;
    public volatile @Nullable QueueState within;

    /** The counts of threads that have no link to this queue. */
    public volatile @Nullable SharedCounts shared;

    /** The roles whose next call by such a thread is sampled. */
    public int sharedDue = Operations.ROLES;

    // The recorder's last view, for decisions that need not be exact.
    public int producers;
    public int consumers;

    /** The links that {@link Balance} adds up; null once there are too many. */
    volatile Link @Nullable [] links = {};

    // Written under the queue's monitor.
    int monitorWaiters;
    int notifications;
    long notifier;

    QueueState(@Nullable Object queue, int hash, QueueClass type, @Nullable Throwable creation) {
        super(queue);
        this.hash = hash;
        this.type = type;
        this.creation = creation;
        overflow = queue == null;
        depthOffset = type.depthOffset;
        hasDepthField = !overflow && type.hasDepthField();
        balanced = !overflow
                && (type.family.depth == Family.Depth.COUNTS || type.family.depth == Family.Depth.COUNTS_AND_SIZE);
        if (!Mark.suits(this)) {
            marksLeft = 0;
            markPhase = Mark.NEVER;
            holdCredit = 0;
        }
        if (queue != null) {
            capacity = type.capacity(queue);
        }
    }

    SharedCounts shared() {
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
