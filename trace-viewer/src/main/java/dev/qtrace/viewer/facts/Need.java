package dev.qtrace.viewer.facts;

/** What a waiting thread needs from a resource. */
public enum Need {
    LOCK("the lock"),
    /** To hand work over. Work that is queued already needs the same thing: that a consumer takes from the queue. */
    ROOM("room"),
    /** A permit, a connection or a buffer that another thread has. */
    LEASE("a free resource"),
    /** To run, while the collector holds the JVM or others have the cores. */
    RUN("a CPU"),
    /** Another thread's result, arrival or end. */
    RESULT("a result"),
    /** To be woken, for a purpose that is not known. */
    SIGNAL("a signal"),
    /** Something to do. */
    WORK("work"),
    /** That a scheduled task falls due. */
    TIME("its time");

    private final String words;

    Need(String words) {
        this.words = words;
    }

    public String words() {
        return words;
    }

    /** Whether the waiter has work in hand, and the resource limits how much of it gets done. */
    public boolean isLimit() {
        return this == LOCK || this == ROOM || this == LEASE;
    }

    public boolean isIdleness() {
        return this == WORK || this == TIME;
    }
}
