package dev.qtrace.samples.stalls;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;

/** The reader throws on a short row and never sends the end marker, so the exporter waits for good. */
public final class DeadProducer {
    private static final String END = "";

    private final BlockingQueue<String> names = new LinkedBlockingQueue<>();
    private final Scenario scenario;

    private DeadProducer(Scenario scenario) {
        this.scenario = scenario;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // That is why nobody sees the exception.
    public static void start(Scenario scenario) {
        DeadProducer export = new DeadProducer(scenario);
        scenario.thread("exporter", export::exportNames);
        Executors.newSingleThreadExecutor(Scenario.named("reader")).submit(export::readRows);
    }

    private Void readRows() throws InterruptedException {
        try {
            for (int row = 1; row <= 100; row++) {
                names.put(nameIn(row == 40 ? "40" : row + ";customer"));
                Thread.sleep(5);
            }
            names.put(END);
            return null;
        } catch (RuntimeException e) {
            if (scenario.healthy()) {
                names.put(END);
            }
            throw e;
        }
    }

    private static String nameIn(String row) {
        return row.split(";", -1)[1];
    }

    private void exportNames() throws InterruptedException {
        while (!names.take().equals(END)) {
            scenario.finishedOne();
        }
    }
}
