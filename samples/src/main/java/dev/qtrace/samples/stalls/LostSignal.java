package dev.qtrace.samples.stalls;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The task for a blank page returns before it counts down, so the binder waits for good beside an idle pool. */
public final class LostSignal {
    private static final int PAGES_IN_A_BOOK = 8;
    private static final int BLANK_PAGE = 5;

    private final ExecutorService scanners = Executors.newFixedThreadPool(2, Scenario.named("scanner"));
    private final Scenario scenario;

    private LostSignal(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        scenario.thread("binder", new LostSignal(scenario)::bindBooks);
    }

    private void bindBooks() throws InterruptedException {
        for (int first = 0; ; first += PAGES_IN_A_BOOK) {
            CountDownLatch scanned = new CountDownLatch(PAGES_IN_A_BOOK);
            for (int page = first; page < first + PAGES_IN_A_BOOK; page++) {
                boolean blank = page == BLANK_PAGE;
                scanners.execute(() -> scanPage(blank, scanned));
            }
            scanned.await();
            Thread.sleep(50);
        }
    }

    private void scanPage(boolean blank, CountDownLatch scanned) {
        if (blank && !scenario.healthy()) {
            return;
        }
        scenario.finishedOne();
        scanned.countDown();
    }
}
