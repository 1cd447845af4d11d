package dev.qtrace.samples.stalls;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** A crawler: the fetcher feeds the parser, which feeds the fetcher. With both queues bounded, both end up in put. */
public final class Deadlock {
    private static final int DEEPEST = 5;

    private final BlockingQueue<Integer> links;
    private final BlockingQueue<Integer> pages = new ArrayBlockingQueue<>(8);
    private final Scenario scenario;

    private Deadlock(Scenario scenario) {
        this.scenario = scenario;
        links = new LinkedBlockingQueue<>(scenario.healthy() ? Integer.MAX_VALUE : 8);
    }

    public static void start(Scenario scenario) {
        Deadlock crawler = new Deadlock(scenario);
        crawler.links.add(0);
        scenario.thread("fetcher", crawler::fetchPages);
        scenario.thread("parser", crawler::followLinks);
    }

    private void fetchPages() throws InterruptedException {
        while (true) {
            pages.put(links.take());
        }
    }

    private void followLinks() throws InterruptedException {
        while (true) {
            int level = pages.take();
            for (int link = 0; link < 3 && level < DEEPEST; link++) {
                links.put(level + 1);
            }
            scenario.finishedOne();
        }
    }
}
