package dev.qtrace.samples.stalls;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Each page waits for a price that it submitted to its own pool. Once all workers do so, nobody is left to price. */
public final class PoolStarvation {
    private final ExecutorService pages = Executors.newFixedThreadPool(2, Scenario.named("page"));
    private final ExecutorService prices;
    private final Scenario scenario;

    private PoolStarvation(Scenario scenario) {
        this.scenario = scenario;
        prices = scenario.healthy() ? Executors.newFixedThreadPool(2, Scenario.named("price")) : pages;
    }

    public static void start(Scenario scenario) {
        scenario.thread("front-end", new PoolStarvation(scenario)::acceptRequests);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A page answers its own request.
    private void acceptRequests() throws InterruptedException {
        while (true) {
            for (int request = 0; request < 3; request++) {
                pages.submit(this::renderPage);
            }
            Thread.sleep(100);
        }
    }

    private String renderPage() throws InterruptedException, ExecutionException {
        Thread.sleep(5);
        Future<Integer> price = prices.submit(() -> 42);
        String page = "Price: " + price.get();
        scenario.finishedOne();
        return page;
    }
}
