package dev.qtrace.samples.stalls;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Each export ends with {@code System.gc()}, which stops every thread while a large index is traced. */
public final class GcPause {
    private static final int INDEX_ENTRIES = 1_000_000;

    private final Scenario scenario;
    private final List<long[]> index = new ArrayList<>();
    private final BlockingQueue<Integer> lookUps = new LinkedBlockingQueue<>();

    private GcPause(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        GcPause service = new GcPause(scenario);
        for (int entry = 0; entry < INDEX_ENTRIES; entry++) {
            service.index.add(new long[] {entry});
        }
        scenario.thread("clients", service::askForEntries);
        scenario.thread("look-ups", service::answer);
        scenario.thread("exporter", service::exportAgainAndAgain);
    }

    private void askForEntries() throws InterruptedException {
        for (int entry = 0; ; entry = (entry + 1) % INDEX_ENTRIES) {
            lookUps.put(entry);
            Thread.sleep(10);
        }
    }

    private void answer() throws InterruptedException {
        while (true) {
            index.get(lookUps.take())[0]++;
            scenario.finishedOne();
        }
    }

    private void exportAgainAndAgain() throws InterruptedException {
        while (true) {
            Thread.sleep(5);
            if (!scenario.healthy()) {
                freeBuffers();
            }
        }
    }

    private static void freeBuffers() {
        System.gc();
    }
}
