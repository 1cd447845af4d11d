package dev.qtrace.samples.stalls;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;

/** Threads spin until a flag is set, and take the cores from an encoder that would otherwise keep up. */
public final class CpuStarved {
    private static final int WATCHERS_PER_CORE = 6;
    private static final long ENCODING_NANOS = 4_000_000;

    private final Scenario scenario;
    private final BlockingQueue<Integer> frames = new LinkedBlockingQueue<>();
    private final AtomicBoolean reloaded = new AtomicBoolean();

    private CpuStarved(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        CpuStarved recorder = new CpuStarved(scenario);
        scenario.thread("camera", recorder::capture);
        scenario.thread("encoder", recorder::encode);
        scenario.threads(
                "watcher", WATCHERS_PER_CORE * Runtime.getRuntime().availableProcessors(), recorder::awaitReload);
    }

    private void capture() throws InterruptedException {
        for (int frame = 0; ; frame++) {
            frames.put(frame);
            Thread.sleep(10);
        }
    }

    private void encode() throws InterruptedException {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        while (true) {
            frames.take();
            long done = threads.getCurrentThreadCpuTime() + ENCODING_NANOS;
            while (threads.getCurrentThreadCpuTime() < done) {
                Thread.onSpinWait();
            }
            scenario.finishedOne();
        }
    }

    private void awaitReload() throws InterruptedException {
        while (!reloaded.get()) {
            if (scenario.healthy()) {
                Thread.sleep(100);
            }
        }
    }
}
