package dev.qtrace.programs.tracing;

import java.util.concurrent.CountDownLatch;

/** Keeps a queue's lock for as long as the queue is comparing it with an element. */
final class Gate {
    final CountDownLatch entered = new CountDownLatch(1);
    final CountDownLatch opened = new CountDownLatch(1);

    @Override
    public boolean equals(Object other) {
        entered.countDown();
        try {
            opened.await();
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
        return this == other;
    }

    @Override
    public int hashCode() {
        return 0;
    }
}
