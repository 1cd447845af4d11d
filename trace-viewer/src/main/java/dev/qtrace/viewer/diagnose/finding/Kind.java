package dev.qtrace.viewer.diagnose.finding;

import java.util.Locale;

/** What went wrong. Of two ways to tell one root, the kind that comes first here says more. */
public enum Kind {
    POOL_STARVATION("pool starvation"),
    DEADLOCK("deadlock"),
    POOL_EXHAUSTED("pool exhausted"),
    DEAD_CONSUMER("dead consumer"),
    DEAD_PRODUCER("dead producer"),
    LOST_SIGNAL("lost signal"),
    GC_PAUSE("GC pauses"),
    CPU_STARVED("starved of CPU"),
    SKEW("skew"),
    COSTLY_SIZE("costly size()"),
    REJECTED("rejected work"),
    OVERDUE("overdue tasks"),
    SLOW_CONSUMER("slow consumer"),
    BACKLOG("backlog"),
    LOCK_CONTENTION("lock contention"),
    SLOWDOWN("slowdown"),
    BUSY_POLL("busy poll"),
    CAS_CONTENTION("CAS contention"),
    STALLED("stalled");

    private final String words;

    Kind(String words) {
        this.words = words;
    }

    /** As in JSON: {@code slow-consumer}. */
    public String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** As in a sentence: {@code slow consumer}. */
    public String words() {
        return words;
    }
}
