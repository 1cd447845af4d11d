package dev.qtrace.programs.watching;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.LockSupport;

/** A busy queue is healthy until a line of input makes its consumer slow, and starts a pool's worker. The program ends with its input. */
public final class Surge {
    private static final int BURST = 50;
    private static final BlockingQueue<Integer> ticks = new ArrayBlockingQueue<>(4096);
    private static volatile boolean slow;

    private Surge() {}

    public static void main(String[] arguments) throws Exception {
        start("tick-writer", Surge::write);
        start("tick-reader", Surge::read);
        ExecutorService alerts = Executors.newFixedThreadPool(2);
        System.out.println("ready");
        while (System.in.read() >= 0) {
            slow = true;
            alerts.execute(Thread::yield);
        }
        alerts.shutdown();
    }

    private static void read() {
        try {
            while (true) {
                for (int tick = 0; tick < BURST; tick++) {
                    ticks.put(tick);
                }
                LockSupport.parkNanos(5_000_000);
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void write() {
        try {
            while (true) {
                store(ticks.take());
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void store(int tick) throws InterruptedException {
        if (slow) {
            Thread.sleep(20L + tick % 2);
        }
    }

    private static void start(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
    }
}
