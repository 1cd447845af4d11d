package dev.qtrace.samples.stalls;

import java.io.IOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Orders are read, parsed and saved. One writer cannot keep up, and both queues fill behind it. */
public final class SlowConsumer {
    private final BlockingQueue<String> lines = new ArrayBlockingQueue<>(32);
    private final BlockingQueue<String[]> parsed = new ArrayBlockingQueue<>(64);

    private SlowConsumer() {}

    public static void start(Scenario scenario) throws IOException {
        SlowConsumer pipeline = new SlowConsumer();
        int port = Database.start(scenario);
        scenario.threads("db-writer", scenario.consumers(1, 6), () -> pipeline.writeOrders(new Store(port), scenario));
        scenario.threads("parser", 4, pipeline::parseOrders);
        scenario.thread("reader", pipeline::readOrders);
    }

    private void readOrders() throws InterruptedException {
        for (int order = 1; ; order++) {
            lines.put(order + ",lamp,2");
            Thread.sleep(6);
        }
    }

    private void parseOrders() throws InterruptedException {
        while (true) {
            parsed.put(lines.take().split(",", -1));
        }
    }

    private void writeOrders(Store store, Scenario scenario) throws InterruptedException, IOException {
        while (true) {
            store.save(parsed.take());
            scenario.finishedOne();
        }
    }
}
