package dev.qtrace.programs.tracing;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.SynchronousQueue;

/**
 * Pumps numbers through a pipeline, checking their order, until its input ends. For each line of input it waits for the
 * agent's threads to end, and prints the threads and the memory that remain.
 */
public final class Busy {
    private static final long LAST = -1;

    private static volatile boolean running = true;

    private static final int FEWEST_CLASSES_OF_A_TRACE = 80;
    private static long unloadedAtLastCensus;

    private Busy() {}

    public static void main(String[] arguments) throws Exception {
        List<BlockingQueue<Long>> queues = new ArrayList<>();
        queues.add(new ArrayBlockingQueue<>(8));
        queues.add(new LinkedBlockingQueue<>(8));
        queues.add(new SynchronousQueue<>());
        queues.add(new LinkedTransferQueue<>());
        Actor.start("source", () -> produce(queues.get(0)));
        for (int i = 1; i < queues.size(); i++) {
            BlockingQueue<Long> from = queues.get(i - 1);
            BlockingQueue<Long> to = queues.get(i);
            Actor.start("stage-" + i, () -> forward(from, to));
        }
        Actor sink = Actor.start("sink", () -> consume(queues.get(queues.size() - 1)));
        Console.print("ready", true);
        for (int census = 0; Console.awaitLine(); census++) {
            printCensus("census" + census, census > 0);
        }
        running = false;
        sink.join();
    }

    private static void produce(BlockingQueue<Long> queue) throws InterruptedException {
        long next = 0;
        while (running) {
            queue.put(next++);
            if (next % 50 == 0) {
                Thread.sleep(5);
            }
        }
        Console.print("produced", next);
        queue.put(LAST);
    }

    private static void forward(BlockingQueue<Long> from, BlockingQueue<Long> to) throws InterruptedException {
        while (true) {
            to.put(from.take());
        }
    }

    private static void consume(BlockingQueue<Long> queue) throws InterruptedException {
        long expected = 0;
        for (long number = queue.take(); number != LAST; number = queue.take()) {
            if (number != expected++) {
                throw new AssertionError("Out of order: " + number);
            }
        }
        Console.print("consumed", expected);
    }

    private static void printCensus(String name, boolean afterTraces) throws InterruptedException {
        Actor.await(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("qtrace")));
        // A class cannot be unloaded while one of its methods is being compiled.
        Actor.await(() -> {
            System.gc();
            return !afterTraces || unloadedClasses() - unloadedAtLastCensus > FEWEST_CLASSES_OF_A_TRACE;
        });
        for (int i = 0; i < 3; i++) {
            System.gc();
            Thread.sleep(20);
        }
        List<String> threads = new ArrayList<>();
        Thread.getAllStackTraces().keySet().forEach(thread -> threads.add(thread.getName()));
        threads.sort(null);
        Console.print(name + ".threads", String.join(",", threads));
        unloadedAtLastCensus = unloadedClasses();
        Console.print(name + ".unloaded", unloadedAtLastCensus);
        Console.print(name + ".metaspace", metaspace());
        Console.print(name + ".heap", retainedHeap());
    }

    private static long unloadedClasses() {
        return ManagementFactory.getClassLoadingMXBean().getUnloadedClassCount();
    }

    private static long metaspace() {
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getName().equals("Metaspace"))
                .mapToLong(pool -> pool.getUsage().getUsed())
                .sum();
    }

    private static long retainedHeap() {
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getCollectionUsage() != null)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}
