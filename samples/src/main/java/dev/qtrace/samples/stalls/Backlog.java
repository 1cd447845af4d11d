package dev.qtrace.samples.stalls;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Uploads arrive faster than two threads make thumbnails, and the pool's unbounded queue hides it. */
public final class Backlog {
    private Backlog() {}

    public static void start(Scenario scenario) {
        ExecutorService thumbnails =
                Executors.newFixedThreadPool(scenario.consumers(2, 8), Scenario.named("thumbnailer"));
        scenario.thread("uploads", () -> acceptUploads(thumbnails, scenario));
    }

    private static void acceptUploads(ExecutorService thumbnails, Scenario scenario) throws InterruptedException {
        while (true) {
            thumbnails.execute(new ThumbnailTask(scenario));
            Thread.sleep(10);
        }
    }

    private static final class ThumbnailTask implements Runnable {
        private final Scenario scenario;

        ThumbnailTask(Scenario scenario) {
            this.scenario = scenario;
        }

        @Override
        public void run() {
            fetchOriginal();
            scenario.finishedOne();
        }

        private static void fetchOriginal() {
            try {
                Thread.sleep(50);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
