package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.HOURS;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.logging.LogManager;
import java.util.stream.Stream;

/** Prints what an application can observe of its queues and its JVM, none of which an agent may change. */
public final class Behaviour {
    private Behaviour() {}

    public static void main(String[] hiddenClasses) throws Exception {
        System.setProperty("java.util.logging.manager", OwnLogManager.class.getName());
        Console.print("logManager", LogManager.getLogManager().getClass().getSimpleName());
        Console.print("properties", new TreeSet<>(System.getProperties().stringPropertyNames()));
        for (String name : hiddenClasses) {
            Console.print("visible." + name, outcome(() -> Class.forName(name)));
        }
        Console.print("opened", outcome(() -> {
            ArrayBlockingQueue.class.getDeclaredField("items").setAccessible(true);
            return true;
        }));
        Console.print("fairArray.order", serviceOrder(new ArrayBlockingQueue<>(1, true)));
        Console.print("fairHandoff.order", serviceOrder(new SynchronousQueue<>(true)));
        Console.print("unfairHandoff.order", serviceOrder(new SynchronousQueue<>(false)));
        Console.print("barged", barges());
        Console.print(
                "homeMade.serialVersion", ObjectStreamClass.lookup(Tray.class).getSerialVersionUID());
        for (Queue<String> queue : Arrays.<Queue<String>>asList(
                new ArrayBlockingQueue<>(2),
                new LinkedBlockingQueue<>(2),
                new LinkedBlockingDeque<>(2),
                new PriorityBlockingQueue<>(),
                new SynchronousQueue<>(),
                new LinkedTransferQueue<>(),
                new ConcurrentLinkedQueue<>(),
                new ConcurrentLinkedDeque<>())) {
            describe(queue.getClass().getSimpleName(), queue);
        }
    }

    /** Lines up five producers, one after the other, and then serves them. */
    private static List<Integer> serviceOrder(BlockingQueue<Integer> queue) throws InterruptedException {
        boolean filled = queue.offer(0);
        for (int i = 1; i <= 5; i++) {
            int ticket = i;
            Actor.start("producer-" + i, () -> queue.put(ticket)).blockedIn("put");
        }
        if (filled) {
            queue.take();
        }
        List<Integer> order = new ArrayList<>();
        while (order.size() < 5) {
            order.add(queue.take());
        }
        return order;
    }

    /** Counts how often a thread that has just freed a fair lock gets it again ahead of one that was waiting. */
    private static int barges() throws InterruptedException {
        int barges = 0;
        for (int round = 0; round < 30; round++) {
            BlockingQueue<Object> queue = new ArrayBlockingQueue<>(3, true);
            queue.add("first");
            queue.remove(new Object() {
                @Override
                public boolean equals(Object other) {
                    try {
                        Actor.start("patient", () -> queue.offer("patient")).blockedIn("offer");
                    } catch (InterruptedException e) {
                        throw new AssertionError(e);
                    }
                    return this == other;
                }

                @Override
                public int hashCode() {
                    return 0;
                }
            });
            queue.offer("eager");
            queue.take();
            barges += queue.take().equals("eager") ? 1 : 0;
        }
        return barges;
    }

    private static void describe(String name, Queue<String> queue) throws IOException {
        Console.print(name + ".empty", outcome(queue::remove));
        Console.print(name + ".null", outcome(() -> queue.offer(null)));
        if (queue instanceof BlockingQueue) {
            BlockingQueue<String> blocking = (BlockingQueue<String>) queue;
            Console.print(name + ".interruptedTake", interrupted(blocking::take));
            Console.print(name + ".interruptedTimedPoll", interrupted(() -> blocking.poll(1, HOURS)));
            Console.print(name + ".interruptedTimedOffer", interrupted(() -> blocking.offer("z", 1, HOURS)));
        }
        Console.print(name + ".interruptedOffer", interrupted(() -> queue.offer("a")));
        Console.print(name + ".overfilled", outcome(() -> queue.addAll(Arrays.asList("b", "c"))));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(queue);
        }
        Console.print(name + ".serialForm", Base64.getEncoder().encodeToString(bytes.toByteArray()));
        Class<?> type = queue.getClass();
        Console.print(
                name + ".members",
                Arrays.toString(Stream.of(type.getDeclaredFields(), type.getDeclaredMethods(), type.getInterfaces())
                        .flatMap(Arrays::stream)
                        .map(String::valueOf)
                        .sorted()
                        .toArray()));
    }

    private static String interrupted(Callable<?> call) {
        Thread.currentThread().interrupt();
        return outcome(call) + ", flag " + Thread.interrupted();
    }

    private static String outcome(Callable<?> call) {
        try {
            return String.valueOf(call.call());
        } catch (Exception e) {
            return e.getClass().getSimpleName();
        }
    }

    /** With no declared serial version, any change to its members or their modifiers changes its serial form. */
    @SuppressWarnings("serial")
    static final class Tray extends HomeMadeQueues.BareQueue implements Serializable {
        private Item item;

        @Override
        public synchronized boolean offer(Item next) {
            item = next;
            return true;
        }

        @Override
        public synchronized Item poll() {
            return item;
        }
    }

    /** An application can choose its log manager only if nothing has used logging before it. */
    public static final class OwnLogManager extends LogManager {}
}
