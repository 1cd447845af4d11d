package dev.qtrace.programs.blockers;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** A virtual thread keeps the only carrier from a crowd, after a cue also from the owner of a lock, and ends at the next. */
public final class Carriers {
    private static final int CROWD = 100;

    private static volatile boolean computing;

    private Carriers() {}

    public static void main(String[] args) throws Exception {
        Stage platform = new Stage(false);
        Stage virtual = new Stage(true);
        Lock lock = new ReentrantLock();
        CountDownLatch locked = new CountDownLatch(1);
        CountDownLatch resume = new CountDownLatch(1);
        virtual.start("owner", () -> {
            lock.lock();
            try {
                locked.countDown();
                resume.await();
            } finally {
                lock.unlock();
            }
        });
        locked.await();
        virtual.start("hog", Carriers::compute);
        while (!computing) {
            Thread.sleep(1);
        }
        for (int index = 0; index < CROWD; index++) {
            virtual.start("crowd", () -> {});
        }
        System.out.println("ready");
        platform.awaitCue();
        resume.countDown();
        platform.start("waiter", lock::lock);
        platform.awaitCue();
        computing = false;
        platform.awaitCue();
    }

    private static void compute() {
        computing = true;
        while (computing) {
            // It never yields.
        }
    }
}
