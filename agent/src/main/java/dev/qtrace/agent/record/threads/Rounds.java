package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.record.jvm.Nanos;

/**
 * Decides when the threads that move are sampled, wherever they are: often when something new has happened, and ever
 * less as the same goes on.
 */
final class Rounds {
    private static final long SHORTEST = 90 * Nanos.MILLISECOND;
    private static final long LONGEST_WHILE_HELD_UP = Nanos.SECOND;
    private static final long LONGEST = 5 * Nanos.SECOND;

    private long lastNews;
    private long lastRound;
    /** The mean number of moving threads that wait for another, now and at the last news. */
    private double heldUp;

    private double heldUpAtNews;

    void news(long time) {
        lastNews = Math.max(lastNews, time);
    }

    void update(int heldUpNow, long now) {
        heldUp += (heldUpNow - heldUp) / 8;
        if (heldUp > 2 * heldUpAtNews + 0.5) {
            heldUpAtNews = heldUp;
            news(now);
        }
        heldUpAtNews = Math.min(heldUpAtNews, 2 * heldUp);
    }

    /** The time that a round taken now stands for; 0 if none is due. */
    long take(long now) {
        long longest = heldUp >= 0.5 ? LONGEST_WHILE_HELD_UP : LONGEST;
        long period = Math.max(SHORTEST, Math.min((now - lastNews) / 15, longest));
        long weight = now - lastRound;
        if (weight < period) {
            return 0;
        }
        lastRound = now;
        return Math.min(weight, Math.max(2 * period, LONGEST_WHILE_HELD_UP));
    }
}
