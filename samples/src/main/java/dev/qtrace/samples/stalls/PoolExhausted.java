package dev.qtrace.samples.stalls;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** The audit job returns early without giving its connection back, until the web threads find none. */
public final class PoolExhausted {
    private final BlockingQueue<Object> connections = new ArrayBlockingQueue<>(4);
    private final Scenario scenario;

    private PoolExhausted(Scenario scenario) {
        this.scenario = scenario;
    }

    public static void start(Scenario scenario) {
        PoolExhausted service = new PoolExhausted(scenario);
        while (service.connections.remainingCapacity() > 0) {
            service.connections.add(new Object());
        }
        scenario.threads("web", 3, service::serveRequests);
        scenario.thread("audit", service::runAudit);
    }

    private Object borrow() throws InterruptedException {
        return connections.take();
    }

    private void serveRequests() throws InterruptedException {
        while (true) {
            Object connection = borrow();
            try {
                Thread.sleep(1);
                scenario.finishedOne();
            } finally {
                connections.add(connection);
            }
            Thread.sleep(10);
        }
    }

    private void runAudit() throws InterruptedException {
        for (int account = 1; ; account++) {
            auditAccount(account);
            Thread.sleep(10);
        }
    }

    private void auditAccount(int account) throws InterruptedException {
        Object connection = borrow();
        boolean closed = account % 8 == 0;
        if (closed && !scenario.healthy()) {
            return;
        }
        connections.add(connection);
    }
}
