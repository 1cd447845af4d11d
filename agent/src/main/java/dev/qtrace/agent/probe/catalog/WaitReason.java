package dev.qtrace.agent.probe.catalog;

/** Why a thread waits in a queue. */
public final class WaitReason {
    public static final int FULL = 0;
    public static final int EMPTY = 1;
    public static final int LOCK = 2;
    public static final int DELAY = 3;
    public static final int COUNT = 4;

    private WaitReason() {}
}
