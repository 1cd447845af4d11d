package dev.qtrace.samples.stalls;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** The dispatcher polls in a loop, and burns a core to deliver twenty events a second. */
public final class BusyPoll {
    private final BlockingQueue<Integer> events = new LinkedBlockingQueue<>();
    private final Scenario scenario;

    private BusyPoll(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        BusyPoll bus = new BusyPoll(scenario);
        scenario.thread("dispatcher", bus::dispatchEvents);
        scenario.thread("sensor", bus::publishEvents);
    }

    private void publishEvents() throws InterruptedException {
        for (int event = 0; ; event++) {
            events.put(event);
            Thread.sleep(50);
        }
    }

    private void dispatchEvents() throws InterruptedException {
        while (true) {
            Integer event = scenario.healthy() ? events.poll(10, TimeUnit.MILLISECONDS) : events.poll();
            if (event != null) {
                scenario.finishedOne();
            }
        }
    }
}
