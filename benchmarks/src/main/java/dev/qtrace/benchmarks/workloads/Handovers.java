package dev.qtrace.benchmarks.workloads;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ThreadLocalRandom;

/** Workloads in which threads pass elements to each other. */
final class Handovers {
    private static final int BATCH = 64;

    private Handovers() {}

    static void pipeline(Workers workers) {
        BlockingQueue<Long> read = new ArrayBlockingQueue<>(256);
        BlockingQueue<Long> parsed = new ArrayBlockingQueue<>(256);
        workers.repeat("reader", () -> {
            read.put(Work.on(ThreadLocalRandom.current().nextLong() | 1));
            return 0;
        });
        workers.repeat("parser", () -> {
            parsed.put(Work.on(read.take()));
            return 0;
        });
        workers.repeat("writer", () -> {
            Work.check(Work.on(parsed.take()));
            return 1;
        });
    }

    static void pingPong(Workers workers) {
        BlockingQueue<Object> there = new ArrayBlockingQueue<>(1);
        BlockingQueue<Object> back = new ArrayBlockingQueue<>(1);
        Object ball = new Object();
        workers.repeat("ping", () -> {
            there.put(ball);
            back.take();
            return 1;
        });
        workers.repeat("pong", () -> {
            back.put(there.take());
            return 0;
        });
    }

    static void flood(Workers workers) {
        BlockingQueue<Object> flooded = new ArrayBlockingQueue<>(1024);
        workers.repeat("producer", () -> {
            for (int index = 0; index < BATCH; index++) {
                flooded.put(new Object());
            }
            return 0;
        });
        workers.repeat("consumer", () -> {
            for (int index = 0; index < BATCH; index++) {
                flooded.take();
            }
            return BATCH;
        });
    }
}
