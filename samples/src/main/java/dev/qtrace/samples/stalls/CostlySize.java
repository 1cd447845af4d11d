package dev.qtrace.samples.stalls;

import java.util.Collections;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** A sliding window asks a ConcurrentLinkedQueue for its size after each reading, which walks every node. */
public final class CostlySize {
    private static final int LENGTH = 100_000;

    private final Queue<Integer> window = new ConcurrentLinkedQueue<>();
    private final AtomicInteger length = new AtomicInteger(LENGTH);
    private final Scenario scenario;

    private CostlySize(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        CostlySize meter = new CostlySize(scenario);
        meter.window.addAll(Collections.nCopies(LENGTH, 0));
        scenario.thread("meter", meter::measure);
    }

    private void measure() throws InterruptedException {
        while (true) {
            for (int reading = 0; reading < 20; reading++) {
                addReading(reading);
            }
            Thread.sleep(1);
        }
    }

    private void addReading(int reading) {
        window.add(reading);
        length.incrementAndGet();
        if ((scenario.healthy() ? length.get() : window.size()) > LENGTH) {
            window.remove();
            length.decrementAndGet();
        }
        scenario.finishedOne();
    }
}
