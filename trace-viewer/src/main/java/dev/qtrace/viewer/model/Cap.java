package dev.qtrace.viewer.model;

import dev.qtrace.viewer.model.stacks.Stacks;
import java.util.Locale;

/** How much of each kind a model keeps. What comes after that is dropped, so a model that hits a cap gives no all-clear. */
public enum Cap {
    QUEUES(30_000, "queues"),
    THREADS(50_000, "threads"),
    USES(100_000, "pairs of a thread and a queue"),
    BLOCKERS(10_000, "blockers"),
    STACKS(Stacks.MAX_STACKS, "stacks or " + (Stacks.MAX_BYTES >> 20) + " MB of them");

    final int most;
    private final String things;

    Cap(int most, String things) {
        this.most = most;
        this.things = things;
    }

    /** As "the trace has more than 30,000 queues". */
    public String words() {
        return String.format(Locale.ROOT, "the trace has more than %,d %s", most, things);
    }
}
