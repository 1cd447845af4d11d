package dev.qtrace.programs.tracing;

import java.util.concurrent.ArrayBlockingQueue;

/**
 * Keeps a long chain of objects, which makes a full collection slow. At each line of input it asks for one, between two
 * calls on new queues that mark the time in the trace.
 */
public final class Collecting {
    private static final int LINKS = 3_000_000;
    private static Object[] chain = {};

    private Collecting() {}

    public static void main(String[] arguments) throws Exception {
        for (int link = 0; link < LINKS; link++) {
            chain = new Object[] {chain};
        }
        Console.print("ready", true);
        while (Console.awaitLine()) {
            mark(11);
            tidyUp();
            mark(12);
        }
    }

    private static void mark(int capacity) {
        new ArrayBlockingQueue<>(capacity).add(new Item());
    }

    private static void tidyUp() {
        System.gc();
    }
}
