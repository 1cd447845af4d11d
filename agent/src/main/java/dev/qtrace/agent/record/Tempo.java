package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.control.Detail;
import dev.qtrace.agent.record.jvm.Nanos;

/** How long the recorder rests between ticks: longer where there is much to read, and where nothing happens. */
final class Tempo {
    private static final long SHORTEST = 50 * Nanos.MILLISECOND;
    private static final long LONGEST = 450 * Nanos.MILLISECOND;
    private static final long IDLE_AFTER = 5 * Nanos.SECOND;
    /** Once idle, it rests for this part of the time for which nothing has happened. */
    private static final int PART_OF_QUIET = 20;

    /** A queue, use or thread costs a tick about 0.2 µs. Allowing each this much keeps the recorder near 1% of a core. */
    private static final long NANOS_PER_ITEM = 20_000;

    private final Detail detail;
    private long quietFor;

    Tempo(Detail detail) {
        this.detail = detail;
    }

    void ticked(long elapsed, boolean sawActivity) {
        quietFor = sawActivity ? 0 : quietFor + elapsed;
    }

    long period(int items) {
        if (detail == Detail.FULL) {
            return SHORTEST / 2;
        }
        long least = quietFor >= IDLE_AFTER ? quietFor / PART_OF_QUIET : SHORTEST;
        return Math.min(Math.max(least, items * NANOS_PER_ITEM), LONGEST) * (detail == Detail.LIGHT ? 2 : 1);
    }
}
