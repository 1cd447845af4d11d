package dev.qtrace.samples.stalls;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Nobody started the shipper. A trace cannot show a thread that never was, only the one that waits for it. */
public final class Stalled {
    private final BlockingQueue<Integer> parcels = new ArrayBlockingQueue<>(16);
    private final Scenario scenario;

    private Stalled(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        Stalled warehouse = new Stalled(scenario);
        scenario.thread("packer", warehouse::packParcels);
        if (scenario.healthy()) {
            scenario.thread("shipper", warehouse::shipParcels);
        }
    }

    private void packParcels() throws InterruptedException {
        for (int parcel = 0; ; parcel++) {
            parcels.put(parcel);
            Thread.sleep(5);
        }
    }

    private void shipParcels() throws InterruptedException {
        while (true) {
            parcels.take();
            scenario.finishedOne();
        }
    }
}
