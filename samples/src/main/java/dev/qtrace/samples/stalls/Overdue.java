package dev.qtrace.samples.stalls;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;

/** A long export takes the scheduler's only thread, and the heartbeats stop. No thread waits, and no queue grows. */
public final class Overdue {
    private Overdue() {}

    @SuppressWarnings("FutureReturnValueIgnored") // Neither task ends.
    public static void start(Scenario scenario) {
        ScheduledExecutorService scheduler = Executors.newScheduledThreadPool(1, Scenario.named("scheduler"));
        scheduler.scheduleAtFixedRate(scenario::finishedOne, 0, 50, MILLISECONDS);
        if (scenario.healthy()) {
            scenario.thread("exporter", Overdue::exportHistory);
        } else {
            scheduler.schedule(Overdue::exportHistory, 200, MILLISECONDS);
        }
    }

    private static Void exportHistory() throws InterruptedException {
        while (true) {
            Thread.sleep(100);
        }
    }
}
