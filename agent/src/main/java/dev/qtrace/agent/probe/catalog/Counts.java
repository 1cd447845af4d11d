package dev.qtrace.agent.probe.catalog;

/** Indexes into the arrays of counts that uses, queues and the recorder keep. */
public final class Counts {
    public static final int ENQUEUED = 0;
    public static final int DEQUEUED = 1;
    public static final int REMOVED = 2;
    public static final int FAILED_OFFERS = 3;
    public static final int RETRIED_OFFERS = 4;
    public static final int REJECTED = 5;
    public static final int EMPTY_POLLS = 6;
    public static final int EMPTY_CHECKS = 7;
    public static final int SIZE_CALLS = 8;
    public static final int CAPACITY_CHECKS = 9;

    /** Add a {@link WaitReason}. */
    public static final int WAITS = 10;

    /** Add a {@link WaitReason}. */
    public static final int WAIT_NANOS = WAITS + WaitReason.COUNT;

    public static final int LENGTH = WAIT_NANOS + WaitReason.COUNT;

    private Counts() {}
}
