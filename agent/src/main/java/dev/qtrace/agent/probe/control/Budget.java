package dev.qtrace.agent.probe.control;

import java.util.concurrent.atomic.AtomicInteger;

/** A token bucket. Probes take from it without reading the clock; the recorder refills it. */
public final class Budget {
    private final AtomicInteger tokens = new AtomicInteger();
    private final int burst;
    private final int perSecond;
    private double fraction;

    public Budget(int burst, int perSecond) {
        this.burst = burst;
        this.perSecond = perSecond;
        tokens.set(burst);
    }

    public boolean take() {
        return tokens.get() > 0 && tokens.decrementAndGet() >= 0;
    }

    /** Pays for something whose price is known only afterwards. The bucket can go into debt. */
    public void spend(int amount) {
        tokens.addAndGet(-amount);
    }

    public int available() {
        return tokens.get();
    }

    public void refill(long elapsedNanos) {
        fraction += elapsedNanos * 1e-9 * perSecond;
        int whole = (int) Math.min(fraction, (double) burst - tokens.get());
        fraction %= 1;
        tokens.addAndGet(whole);
    }
}
