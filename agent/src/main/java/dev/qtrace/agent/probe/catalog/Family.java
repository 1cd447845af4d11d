package dev.qtrace.agent.probe.catalog;

/** What probes and the recorder know about a kind of queue. The rows are in {@code instrument.Families}. */
public final class Family {
    /** The order in which elements leave. */
    public enum Order {
        FIFO,
        DEQUE,
        PRIORITY,
        DELAY,
        HANDOFF,
        /** The permits of a semaphore. */
        PERMITS,
        UNKNOWN
    }

    /** Where the depth comes from. */
    public enum Depth {
        /** A field of the queue. */
        FIELD,
        /** Insertions less removals, corrected by a {@code size()} that is known to take no lock. */
        COUNTS_AND_SIZE,
        /** Insertions less removals, and unknown once those have missed something. */
        COUNTS,
        /** The distance between a Disruptor's sequences. */
        SEQUENCES,
        /** The queue stores nothing. */
        ZERO,
        UNKNOWN,
        /** A Kafka consumer's offsets. This and what follows have no probes in their operations, and a reader of their own. */
        OFFSETS,
        /** The counters of a Kotlin channel's cells. */
        CELLS
    }

    public final Order order;
    public final Depth depth;

    /** The field that holds the depth; empty if there is none. */
    public final String depthField;

    /** Names that the field with the capacity can have: an int, or the array of elements. */
    public String[] capacityFields = {};

    /** The start of the names of other classes whose CAS sites run during its operations; empty if there are none. */
    public String supportPrefix = "";

    /** A part of the names of the library's classes, whose factories make such a queue for the application; else empty. */
    public String library = "";

    /** Whether {@code size()} walks the queue. */
    public boolean linearSize;

    /** Set when the self-test finds that the family's classes are not as the row describes them. */
    public volatile boolean off;

    public Family(Order order, Depth depth, String depthField) {
        this.order = order;
        this.depth = depth;
        this.depthField = depthField;
    }
}
