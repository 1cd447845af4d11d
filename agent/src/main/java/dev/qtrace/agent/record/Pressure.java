package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Counts;
import dev.qtrace.agent.probe.Family;
import dev.qtrace.agent.probe.Wait;

/**
 * Decides how often the threads around one queue are sampled. It is no diagnosis: it only spends the sampling budget
 * where a diagnosis might need it, often at first and less as the same state goes on.
 */
final class Pressure {
    private static final long NONE = -1;
    private static final long SHORTEST_PERIOD = 45 * Nanos.MILLISECOND;
    private static final long LONGEST_WHILE_MOVING = 250 * Nanos.MILLISECOND;
    private static final long LONGEST_WHILE_STILL = 30 * Nanos.SECOND;
    private static final long STARVED_AFTER = 200 * Nanos.MILLISECOND;
    private static final long STUCK_AFTER = 700 * Nanos.MILLISECOND;
    private static final int MANY_LOOKS_PER_SECOND = 4000;

    /** Its consumers put back what they take, so waiting on empty is no idleness. */
    boolean lending;

    /** A thread waits on a queue inside this one. */
    boolean indirect;

    /** A thread waits without giving up its core. */
    boolean spinning;

    private long highSince = NONE;
    private long episodeStart = NONE;
    private long lastHigh;
    private long lastWork;
    private long lastRemoval = NONE;
    private long lastDepth;
    private long lastSample;
    private long nextStarvedSample;
    private int dumps;
    private boolean moving;
    private boolean consumersWait;
    private boolean blocked;

    void update(QueueRow row, long now, long elapsed) {
        long[] tick = row.tick.counts;
        if (lastRemoval == NONE || tick[Counts.DEQUEUED] > 0 || (row.depthOnly && row.depth < lastDepth)) {
            lastRemoval = now;
            dumps = 0;
            nextStarvedSample = now + (row.pool != null ? 3 : 1) * STARVED_AFTER;
        }
        moving = row.tick.showsWork(elapsed) || row.depth != lastDepth;
        lastWork = moving ? now : lastWork;
        consumersWait = row.waiting[Wait.EMPTY] + row.waiting[Wait.DELAY] > 0
                || tick[Counts.WAIT_NANOS + Wait.EMPTY] + tick[Counts.WAIT_NANOS + Wait.DELAY] > elapsed / 2;
        boolean wasBlocked = blocked;
        blocked = indirect
                || tick[Counts.WAIT_NANOS + Wait.FULL] > elapsed / 20
                || tick[Counts.WAIT_NANOS + Wait.LOCK] > elapsed / 20
                || tick[Counts.FAILED_OFFERS] + tick[Counts.REJECTED] > 0
                || (lending && consumersWait);
        boolean standing = row.depth > 0 && lastDepth > 0 && (row.order != Family.Order.DELAY || !consumersWait);
        boolean burning = spinning
                || row.tick.looks() > MANY_LOOKS_PER_SECOND * (elapsed / 1e9)
                || (row.casFailures > 10 && row.casFailures * 200 > row.casAttempts);
        if (!blocked && !standing && !burning) {
            highSince = NONE;
        } else if (highSince == NONE || (blocked && !wasBlocked && now - lastSample > LONGEST_WHILE_MOVING)) {
            // Pressure that comes and goes is one episode, and is not sampled at the highest rate for ever.
            highSince = highSince != NONE || now - lastHigh > Nanos.SECOND || episodeStart == NONE ? now : episodeStart;
            episodeStart = highSince;
        }
        lastHigh = highSince == NONE ? lastHigh : now;
        lastDepth = row.depth;
        indirect = false;
        spinning = false;
    }

    boolean isHigh() {
        return highSince != NONE;
    }

    boolean isIdle(long now) {
        return now - lastWork > Nanos.SECOND;
    }

    boolean consumersWait() {
        return consumersWait;
    }

    /** The time that a sample taken now would stand for; 0 if none is due. */
    long sampleWeight(long now, long elapsed) {
        if (isHigh()) {
            long longest = moving || blocked ? LONGEST_WHILE_MOVING : LONGEST_WHILE_STILL;
            long period = Math.max(SHORTEST_PERIOD, Math.min((now - highSince) / 40, longest));
            return now - lastSample < period
                    ? 0
                    : Math.max(Math.min(now - Math.max(lastSample, highSince), 2 * period), elapsed);
        }
        return consumersWait && now >= nextStarvedSample ? now - Math.max(lastSample, lastRemoval) : 0;
    }

    void sampled(long now) {
        lastSample = now;
        nextStarvedSample = now + Math.max(STARVED_AFTER, Math.min((now - lastRemoval) / 2, 2 * LONGEST_WHILE_STILL));
    }

    /** Whether nothing has left for so long that, with nobody known on the other side, all threads are worth a look. */
    boolean wantsAllThreads(long now) {
        return dumps < 2 && now - lastRemoval >= (dumps + 1) * STUCK_AFTER;
    }

    void sawAllThreads() {
        dumps++;
    }
}
