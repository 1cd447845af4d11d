package dev.qtrace.programs.commands;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Phaser;

/**
 * Has two blocked producers, a deadlock, and a heap with 4 MB left. After a line on stdin the ballast is dropped, and
 * the heap is filled with garbage again and again instead. The end of stdin ends it.
 */
public final class Crowded {
    private static final int SPARE = 4 << 20;
    private static final int PIECE = 8176;

    private static final BlockingQueue<String> orders = new ArrayBlockingQueue<>(1);
    private static final List<byte[]> ballast = new ArrayList<>(20_000);

    private Crowded() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Object left = new Object();
        Object right = new Object();
        Phaser both = new Phaser(2);
        orders.add("order");
        awaitState(Thread.State.WAITING, start("producer-1", Crowded::produce));
        awaitState(Thread.State.WAITING, start("producer-\033[2J", Crowded::produce));
        Thread leftFirst = start("left-first", () -> lock(left, right, both));
        Thread rightFirst = start("right-first", () -> lock(right, left, both));
        awaitState(Thread.State.BLOCKED, leftFirst);
        awaitState(Thread.State.BLOCKED, rightFirst);
        fill();
        System.out.println("full");
        if (System.in.read() >= 0) {
            start("litterer", Crowded::litter);
            System.out.println("littering");
            System.in.read();
        }
    }

    private static Thread start(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    private static void awaitState(Thread.State state, Thread thread) throws InterruptedException {
        while (thread.getState() != state) {
            Thread.sleep(1);
        }
    }

    private static void produce() {
        try {
            orders.put("order");
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void lock(Object first, Object second, Phaser both) {
        synchronized (first) {
            both.arriveAndAwaitAdvance();
            synchronized (second) {
                throw new IllegalStateException("no deadlock");
            }
        }
    }

    private static long room() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    }

    private static void fill() {
        System.gc();
        while (room() > SPARE) {
            ballast.add(new byte[PIECE]);
        }
    }

    /** Leaves the heap full of garbage for four fifths of the time. */
    private static void litter() {
        try {
            while (true) {
                ballast.clear();
                System.gc();
                Thread.sleep(60);
                while (room() > 2 * SPARE) {
                    ballast.add(new byte[PIECE]);
                }
                ballast.clear();
                Thread.sleep(240);
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
