package dev.qtrace.agent.probe.control;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A token bucket. All buckets fill by one clock, which the recorder advances in each tick, so a probe takes from one
 * without reading the system's.
 */
public final class Budget {
    private static final AtomicLong CLOCK = new AtomicLong();

    private final AtomicInteger tokens = new AtomicInteger();
    private final AtomicLong filledAt = new AtomicLong(CLOCK.get());
    private final int burst;
    private final int perSecond;

    /** Written by the one thread that has moved {@link #filledAt}. */
    private double fraction;

    public Budget(int burst, int perSecond) {
        this.burst = burst;
        this.perSecond = perSecond;
        tokens.set(burst);
    }

    public static void advanceClock(long nanos) {
        CLOCK.addAndGet(nanos);
    }

    public boolean take() {
        return available() > 0 && tokens.decrementAndGet() >= 0;
    }

    /** Pays for something whose price is known only afterwards. The bucket can go into debt. */
    public void spend(int amount) {
        fill();
        tokens.addAndGet(-amount);
    }

    public int available() {
        fill();
        return tokens.get();
    }

    private void fill() {
        long then = filledAt.get();
        long now = CLOCK.get();
        if (now != then && filledAt.compareAndSet(then, now)) {
            fraction += (now - then) * 1e-9 * perSecond;
            tokens.addAndGet((int) Math.min(fraction, (double) burst - tokens.get()));
            fraction %= 1;
        }
    }
}
