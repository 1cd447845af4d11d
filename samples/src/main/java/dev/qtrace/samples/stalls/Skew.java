package dev.qtrace.samples.stalls;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Events go to four lanes by their tenant, and one tenant sends seven in ten of them. */
public final class Skew {
    private static final int LANES = 4;

    private final Scenario scenario;
    private final List<BlockingQueue<Integer>> lanes = new ArrayList<>();

    private Skew(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        Skew router = new Skew(scenario);
        for (int number = 1; number <= LANES; number++) {
            BlockingQueue<Integer> lane = new LinkedBlockingQueue<>();
            router.lanes.add(lane);
            scenario.thread("lane-" + number, () -> router.apply(lane));
        }
        scenario.thread("receiver", router::receive);
    }

    private void receive() throws InterruptedException {
        for (int event = 0; ; event++) {
            route(event, Math.max(0, event % 10 - 6));
            Thread.sleep(10);
        }
    }

    private void route(int event, int tenant) throws InterruptedException {
        lanes.get((scenario.healthy() ? event : tenant) % LANES).put(event);
    }

    private void apply(BlockingQueue<Integer> lane) throws InterruptedException {
        while (true) {
            lane.take();
            Thread.sleep(25);
            scenario.finishedOne();
        }
    }
}
