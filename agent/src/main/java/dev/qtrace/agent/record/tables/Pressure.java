package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.record.jvm.Nanos;

/**
 * Decides how often the threads around one queue are sampled. It is no diagnosis: it only spends the sampling budget
 * where a diagnosis might need it, often at first and less as the same state goes on.
 */
public final class Pressure {
    private static final long NONE = -1;
    private static final long SHORTEST_PERIOD = 45 * Nanos.MILLISECOND;
    private static final long LONGEST_WHILE_MOVING = 250 * Nanos.MILLISECOND;
    private static final long LONGEST_WHILE_STILL = 30 * Nanos.SECOND;

    // With detail=light. A loaded server's queue is under pressure all day.
    private static final long CHRONIC = 6 * Nanos.SECOND;
    private static final long BETWEEN_LOOKS = Gates.LONGEST_PAUSE + Nanos.SECOND;
    private static final long PERIOD_WHEN_CHRONIC = 1600 * Nanos.MILLISECOND;

    private static final long STARVED_AFTER = 200 * Nanos.MILLISECOND;
    private static final long STUCK_AFTER = 700 * Nanos.MILLISECOND;
    private static final int MANY_LOOKS_PER_SECOND = 4000;

    /** Its consumers put back what they take, so waiting on empty is no idleness. */
    public boolean lending;

    /** A thread waits on a queue inside this one. */
    public boolean indirect;

    /** A thread waits without giving up its core. */
    public boolean spinning;

    private long highSince = NONE;
    private long episodeStart = NONE;
    private long lastHigh;
    private long lastBlocked = -BETWEEN_LOOKS;
    private long lastWork;
    private long lastRemoval = NONE;
    private long lastDepth;
    private long lastSample;
    private long nextStarvedSample;
    private int dumps;
    private boolean moving;
    private boolean consumersWait;
    private boolean blocked;

    public void update(RecordedQueue recorded, long now, long elapsed) {
        long[] tick = recorded.tick.counts;
        if (lastRemoval == NONE || tick[Counts.DEQUEUED] > 0 || (recorded.depthOnly && recorded.depth < lastDepth)) {
            lastRemoval = now;
            dumps = 0;
            nextStarvedSample = now + (recorded.pool != null ? 3 : 1) * STARVED_AFTER;
        }
        moving = recorded.tick.showsWork(elapsed) || recorded.depth != lastDepth;
        lastWork = moving ? now : lastWork;
        consumersWait = recorded.waiting[WaitReason.EMPTY] + recorded.waiting[WaitReason.DELAY] > 0
                || tick[Counts.WAIT_NANOS + WaitReason.EMPTY] + tick[Counts.WAIT_NANOS + WaitReason.DELAY]
                        > elapsed / 2;
        // A busy queue shows its pressure only in the looks of the light level, so that is no news each time.
        boolean wasBlocked = blocked || (Switch.isLight() && now - lastBlocked < BETWEEN_LOOKS);
        long longestGap = Switch.isLight() ? BETWEEN_LOOKS : Nanos.SECOND;
        blocked = indirect
                || tick[Counts.WAIT_NANOS + WaitReason.FULL] > elapsed / 20
                || tick[Counts.WAIT_NANOS + WaitReason.LOCK] > elapsed / 20
                || tick[Counts.FAILED_OFFERS] + tick[Counts.REJECTED] > 0
                || (lending && consumersWait);
        boolean standing =
                recorded.depth > 0 && lastDepth > 0 && (recorded.order != Family.Order.DELAY || !consumersWait);
        long casFailures = tick[PendingCounts.CAS_FAILURES];
        boolean burning = spinning
                || recorded.tick.looks() > MANY_LOOKS_PER_SECOND * (elapsed / 1e9)
                || (casFailures > 10 && casFailures * 200 > tick[PendingCounts.CAS_ATTEMPTS]);
        if (!blocked && !standing && !burning) {
            highSince = NONE;
        } else if (highSince == NONE || (blocked && !wasBlocked && now - lastSample > LONGEST_WHILE_MOVING)) {
            // Pressure that comes and goes is one episode, and is not sampled at the highest rate for ever.
            highSince = highSince != NONE || now - lastHigh > longestGap || episodeStart == NONE ? now : episodeStart;
            episodeStart = highSince;
        }
        lastHigh = highSince == NONE ? lastHigh : now;
        lastBlocked = blocked ? now : lastBlocked;
        lastDepth = recorded.depth;
        indirect = false;
        spinning = false;
    }

    public boolean isHigh() {
        return highSince != NONE;
    }

    public boolean isIdle(long now) {
        return now - lastWork > Nanos.SECOND;
    }

    public boolean consumersWait() {
        return consumersWait;
    }

    /** The time that a sample taken now would stand for; 0 if none is due. */
    public long sampleWeight(long now, long elapsed) {
        if (isHigh()) {
            long longest = moving || blocked ? LONGEST_WHILE_MOVING : LONGEST_WHILE_STILL;
            long period = Math.max(SHORTEST_PERIOD, Math.min((now - highSince) / 40, longest));
            period = Switch.isLight() && now - highSince > CHRONIC ? Math.max(period, PERIOD_WHEN_CHRONIC) : period;
            return now - lastSample < period
                    ? 0
                    : Math.max(Math.min(now - Math.max(lastSample, highSince), 2 * period), elapsed);
        }
        return consumersWait && now >= nextStarvedSample ? now - Math.max(lastSample, lastRemoval) : 0;
    }

    public void sampled(long now) {
        lastSample = now;
        nextStarvedSample = now + Math.max(STARVED_AFTER, Math.min((now - lastRemoval) / 2, 2 * LONGEST_WHILE_STILL));
    }

    /** Whether nothing has left for so long that, with nobody known on the other side, all threads are worth a look. */
    public boolean wantsAllThreads(long now) {
        return dumps < 2 && now - lastRemoval >= (dumps + 1) * STUCK_AFTER;
    }

    public void sawAllThreads() {
        dumps++;
    }
}
