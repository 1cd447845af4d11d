package dev.qtrace.benchmarks.queues;

/** Whose queue is measured. */
public enum Side {
    QTRACE,
    JDK,
    /** Ours in even iterations and the JDK's in odd ones, counted from 0 and including the warm-up. */
    ALTERNATING;

    boolean isOursIn(int iteration) {
        return this == ALTERNATING ? iteration % 2 == 0 : this == QTRACE;
    }
}
