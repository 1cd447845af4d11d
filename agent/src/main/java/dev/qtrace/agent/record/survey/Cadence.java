package dev.qtrace.agent.record.survey;

import dev.qtrace.agent.record.jvm.Nanos;

/** Spaces surveys out: the pauses grow, and after a first burst they take no more than a share of the time. */
final class Cadence {
    private static final long FIRST_PAUSE = 100 * Nanos.MILLISECOND;
    private static final long LONGEST_PAUSE = 60 * Nanos.SECOND;

    /** The walks and the searches for tasks each have a cadence, and together stay under 0.1% of a core. */
    private static final int TIME_PER_COST = 2500;

    private final long burst;
    private long pause = FIRST_PAUSE;
    private long lastEnd = -LONGEST_PAUSE;

    /** When all that has been spent will have been earned. */
    private long paidAt;

    Cadence(long burst) {
        this.burst = burst;
    }

    boolean allows(long now) {
        return now - lastEnd >= pause && paidAt - now <= burst * TIME_PER_COST;
    }

    /** A long calm halves the pause again and again. */
    void spent(long start, long end, long cost) {
        long calm = start - lastEnd;
        pause = Math.min(2 * pause, LONGEST_PAUSE);
        while (pause > FIRST_PAUSE && calm > 8 * pause) {
            calm -= 8 * pause;
            pause /= 2;
        }
        paidAt = Math.max(paidAt, start) + cost * TIME_PER_COST;
        lastEnd = end;
    }
}
