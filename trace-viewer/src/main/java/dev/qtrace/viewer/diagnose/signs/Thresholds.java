package dev.qtrace.viewer.diagnose.signs;

import static dev.qtrace.viewer.model.series.Span.MILLISECOND;
import static dev.qtrace.viewer.model.series.Span.SECOND;

/** Every figure that decides a finding, with its reason. */
public final class Thresholds {
    private Thresholds() {}

    // How long trouble must last.

    /** Anything shorter is ordinary jitter: a collection, a class load, a busy core. It is not mentioned. */
    public static final long NOTICEABLE = 400 * MILLISECOND;

    /** Trouble that is still going on when the trace ends is an alarm after this long: a person notices a second. */
    public static final long SUSTAINED = SECOND;

    /** Trouble that passed by itself must have lasted longer, since it may have been a burst. */
    public static final long SUSTAINED_IF_OVER = 1_500 * MILLISECOND;

    /** And longer again at a queue's start, when caches are cold and work has saved up. */
    public static final long SUSTAINED_AT_START = 2_200 * MILLISECOND;

    /** A finding that has stood for this long seldom changes its cause. */
    public static final long SETTLED = 1_500 * MILLISECOND;

    /** A break this short does not end an episode. Consumers that take batches free a queue in gulps. */
    public static final long EPISODE_GAP = 500 * MILLISECOND;

    /** Totals come in 100 ms intervals, so two moments this close cannot be put in order. */
    public static final long CLOCK_SLACK = 150 * MILLISECOND;

    /** Only a queue's longest episodes are examined, so that the work and the report stay short. */
    public static final int EPISODES_EXAMINED = 3;

    /** Threads "spend their time" on something when it takes at least half of it. */
    public static final double MOSTLY = 0.5;

    // Back-pressure.

    /** Producers are held back when one of them waits a quarter of the time. Less is a queue smoothing a flow. */
    public static final double HELD_BACK = 0.25;

    /** Libraries begin to shed load at about 80% of capacity, and a queue that sheds hovers just under that. */
    public static final double NEARLY_FULL = 0.7;

    /** Consumers are sized to be busy 80% of the time. Closer to 100%, any unevenness queues up. */
    public static final double TARGET_UTILISATION = 0.8;

    // Backlog.

    /** Chance alone queues up a handful of elements. */
    public static final int BACKLOG_DEPTH = 8;

    /** A backlog that the consumers would clear sooner than this delays nobody much, however deep it is. */
    public static final long BACKLOG_DELAY = 250 * MILLISECOND;

    /** Each quarter of an episode must add this share of its growth. One jump and a plateau is a batch. */
    public static final double STEADY_GROWTH = 0.1;

    /** Batches are growing when each is this many times the last, which the timing of samples cannot fake. */
    public static final double WIDENING = 1.3;

    /** Two batches may differ by chance. Three in a row are a trend. */
    public static final int WIDENING_BATCHES = 3;

    /** A backlog has cleared when no more than this share of it is left. */
    public static final double CLEARED = 0.4;

    /** A queue exists to absorb bursts, so a backlog that cleared is an alarm only if it grew for this long. */
    public static final long BACKLOG_IF_CLEARED = 3 * SECOND;

    /** A queue that no longer grows, though work keeps coming, is a backlog if each element waits this long. */
    public static final long STANDING_DELAY = SECOND;

    /** Consumers are not the limit if one of them is idle this share of the time: the elements are not due. */
    public static final double CONSUMERS_IDLE = 0.25;

    /** A queue that nobody reads may be a plain collection. After growing this long it looks more like a leak. */
    public static final long UNREAD_GROWTH = 60 * SECOND;

    /** Fewer elements than this hold too little memory to matter. */
    public static final int UNREAD_DEPTH = 10_000;

    /** A pause is part of a rhythm, such as a periodic flush, until it is this many times the others. */
    public static final int OUT_OF_RHYTHM = 2;

    // Loss.

    /** Failed offers may be handled in a way that the trace cannot see, so a few prove nothing. */
    public static final int LIKELY_LOSSES = 10;

    /** Losing one element in a hundred is worth a warning. */
    public static final double LOSS_WARNING = 0.01;

    /** Losing one in ten is an outage. */
    public static final double LOSS_CRITICAL = 0.1;

    // Deaths.

    /** A thread that passed on fewer elements than this made a one-off delivery, and was expected to end. */
    public static final int STEADY_FLOW = 5;

    /** Housekeeping runs a few tasks a second at most. A scheduler that runs more drives the application's work. */
    public static final int LIVELY_TIMER = 12;

    /** A thread with less than this share of one side's work only seeded or tidied the queue. */
    public static final double MINOR_SHARE = 0.05;

    /** When this share of the consumers died and the rest cannot keep up, the deaths are the cause. */
    public static final double CONSUMERS_LOST = 0.25;

    // Pools.

    /** A pool starves when this share of its workers' time goes on waiting for its own tasks. Some slack is for timeouts. */
    public static final double STARVED = 0.85;

    /** Taking turns at a small pool is normal. It is exhausted when the mean wait is long enough to feel. */
    public static final long RESOURCE_WAIT = 40 * MILLISECOND;

    /** One long task with others queued behind it is normal for a while, so a bare standstill needs this long. */
    public static final long STALLED = 2 * SECOND;

    /** Copying into a buffer that has room keeps a core busy. A writer that uses less of one than this mostly waits. */
    public static final double WAITING_WRITER_CPU = 0.1;

    /** A standstill that ended by itself needs this long. */
    public static final long STALLED_IF_OVER = 4 * SECOND;

    // Contention and waste.

    /** The mean number of threads waiting for a lock at which a long operation under it does harm. */
    public static final double LOCK_WAITERS = 0.2;

    /** Short operations collide on any busy queue, so they must cost half a thread or more. */
    public static final double LOCK_WAITERS_SHORT_HOLDS = 0.5;

    /** A line at any other lock is felt when more than one thread stands in it, on average. */
    public static final double LOCK_LINE = 1.2;

    /** Among hundreds of threads half a thread is nothing: the waits must also be this share of their time. */
    public static final double LOCK_SHARE = 0.05;

    /**
     * Threads that meet by chance lose fewer than one CAS in a thousand. Two cores that do nothing but fight over a
     * queue lose 1 to 7 in a hundred, since each operation also makes CASes that nobody contests.
     */
    public static final double CAS_FAILURE_SHARE = 0.01;

    /** A lost CAS costs about 100 ns, so fewer than this each second cost nothing that could be measured. */
    public static final double CAS_FAILURES_PER_SECOND = 10_000;

    /** A thread that sleeps a millisecond between polls makes 1,000 a second, and is cheap. */
    public static final double POLLS_PER_SECOND = 3_000;

    /** No thread that sleeps or parks between polls reaches this rate, so it needs no CPU figure as proof. */
    public static final double SPINNING_POLLS_PER_SECOND = 50_000;

    /** A consumer that keeps up also finds its queue empty, but not this many times for each element. */
    public static final int POLLS_PER_ELEMENT = 10;

    /** Polling with a nap of some microseconds takes 5 to 15% of a core, all of it for nothing. */
    public static final double POLLING_CPU = 0.05;

    /** A fifth of a core is worth having back. A spinning thread on a crowded machine may get no more. */
    public static final double WASTED_CPU = 0.2;

    /** At 2 to 10 ns a node, walking this many each second takes a noticeable share of a core. */
    public static final double NODES_PER_SECOND = 10e6;

    /** And this many take so much that no samples are needed as proof. */
    public static final double CERTAIN_NODES_PER_SECOND = 50e6;
}
