package dev.qtrace.viewer.diagnose.norms;

import static dev.qtrace.viewer.values.Span.MILLISECOND;
import static dev.qtrace.viewer.values.Span.SECOND;

/** The figures that several passes share, each with its reason. A figure of one pass stands in that pass. */
public final class Thresholds {
    /** Anything shorter is ordinary jitter: a collection, a class load, a busy core. It is not mentioned. */
    public static final long NOTICEABLE = 400 * MILLISECOND;

    /** Trouble that is still going on when the facts end is an alarm after this long: a person notices a second. */
    public static final long SUSTAINED = SECOND;

    /** Trouble that passed by itself must have lasted longer, since it may have been a burst. */
    public static final long SUSTAINED_IF_OVER = 1_500 * MILLISECOND;

    /** One long call with work queued behind it is normal for a while, so a bare standstill needs this long. */
    public static final long STANDSTILL = 2 * SECOND;

    /** A break this short does not end an episode. Consumers that take batches free a queue in gulps. */
    public static final long EPISODE_GAP = 500 * MILLISECOND;

    /** Totals come in 100 ms intervals, so two moments this close cannot be put in order. */
    public static final long CLOCK_SLACK = 150 * MILLISECOND;

    /** "Nearly always". The slack is for timeouts, and for the error of sampling. */
    public static final double NEARLY_ALL = 0.85;

    /** Threads "spend their time" on something when it takes at least half of it. */
    public static final double MOSTLY = 0.5;

    /** A share that matters. Producers that wait for less of their time are only being smoothed by the queue. */
    public static final double FAIR_SHARE = 0.25;

    /** A share that does not: a thread with less of one side's work only seeded or tidied the queue. */
    public static final double MINOR_SHARE = 0.05;

    /** A thread that passed on fewer elements than this made a one-off delivery. */
    public static final int STEADY_FLOW = 5;

    /** Chance alone queues up a handful of elements. */
    public static final int BACKLOG_DEPTH = 8;

    private Thresholds() {}
}
