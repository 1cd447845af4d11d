package dev.qtrace.agent.record.output;

/** Shares of the trace's bandwidth. Each is sure of its own, and may use what the others leave, except the last two. */
public enum Ration {
    TOTALS(250_000),
    ACTIVITIES(80_000),
    DETAIL(140_000),
    SAMPLES(130_000),

    /** What a JVM with nothing to do still produces: empty polls, waits that time out. */
    IDLE(450),

    /** Reminders of waits that are still open. */
    REMINDERS(400);

    final int bytesPerSecond;

    Ration(int bytesPerSecond) {
        this.bytesPerSecond = bytesPerSecond;
    }
}
