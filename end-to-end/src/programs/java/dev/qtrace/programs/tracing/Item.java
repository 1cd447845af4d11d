package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** An element that suits every queue, and notices when it is delivered twice or looked into. */
final class Item implements Delayed, Runnable {
    static final AtomicInteger INSPECTIONS = new AtomicInteger();

    private final AtomicBoolean delivered = new AtomicBoolean();
    private final long due;

    Item() {
        this(0);
    }

    Item(long delayNanos) {
        due = System.nanoTime() + delayNanos;
    }

    @Override
    public void run() {}

    void deliver() {
        if (delivered.getAndSet(true)) {
            throw new AssertionError("An element was delivered twice");
        }
    }

    @Override
    public long getDelay(TimeUnit unit) {
        return unit.convert(due - System.nanoTime(), NANOSECONDS);
    }

    @Override
    public int compareTo(Delayed other) {
        return Long.signum(due - ((Item) other).due);
    }

    /** Some queues ask the element, not the argument, whether the two are equal. */
    @Override
    public boolean equals(Object other) {
        INSPECTIONS.incrementAndGet();
        return other instanceof Gate ? other.equals(this) : this == other;
    }

    @Override
    public int hashCode() {
        INSPECTIONS.incrementAndGet();
        return 0;
    }

    @Override
    public String toString() {
        INSPECTIONS.incrementAndGet();
        return "item";
    }
}
