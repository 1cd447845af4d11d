package dev.qtrace.programs.tracing;

import dev.qtrace.programs.tracing.HomeMadeQueues.CasStack;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** Gives each of several queues one known history. It goes on, and ends, when its test says so. */
public final class Facts {
    private static final List<Object> KEPT = new ArrayList<>();

    private final BlockingQueue<Item> pendingOrders;

    private Facts() {
        pendingOrders = new ArrayBlockingQueue<>(64);
        Console.print("pendingOrders.line", Console.line() - 1);
    }

    public static void main(String[] arguments) throws Exception {
        Facts facts = keep(new Facts());
        long start = System.nanoTime();
        Actor.start("order-taker", facts::takeOrders).join();
        long filled = System.nanoTime();
        removals();
        drainIntoAnotherQueue();
        throwingCalls();
        deserialized();
        evicting();
        wrapped();
        uncontendedCas();
        lostCas();
        dyingConsumer();
        BlockingQueue<Object> connections = resourcePool();
        Object connection = borrowConnection(connections);
        AtomicBoolean racing = new AtomicBoolean(true);
        Queue<Item> contended = contendedCas();
        for (int i = 0; i < 3; i++) {
            Actor.start("racer-" + i, () -> {
                while (racing.get()) {
                    contended.offer(new Item());
                    contended.poll();
                }
            });
        }
        Console.print("ready", true);

        Console.awaitLine();
        racing.set(false);
        Console.awaitLine();
        connections.put(connection);
        Console.print("pendingOrders.least", System.nanoTime() - filled);
        Actor.start("order-shipper", facts::shipOrders).join();
        Console.print("pendingOrders.most", System.nanoTime() - start);
        Console.awaitLine();
    }

    private void takeOrders() throws InterruptedException {
        for (int i = 0; i < 50; i++) {
            pendingOrders.put(new Item());
        }
    }

    private void shipOrders() throws InterruptedException {
        for (int i = 0; i < 50; i++) {
            pendingOrders.take();
        }
    }

    private static void removals() {
        BlockingDeque<String> deque = keep(new LinkedBlockingDeque<>());
        deque.addAll(Arrays.asList("a", "b", "c", "d", "e", "f", "g"));
        deque.remove("a");
        deque.remove("absent");
        deque.removeFirstOccurrence("b");
        deque.removeLastOccurrence("c");
        deque.removeIf("d"::equals);
        Iterator<String> iterator = deque.iterator();
        iterator.next();
        iterator.remove();
        deque.clear();
        deque.add("h");
        Console.print("removals.seen", deque.peek() + deque.size() + deque.size() + deque.remainingCapacity());
    }

    private static void drainIntoAnotherQueue() {
        BlockingQueue<String> source = drainSource();
        source.addAll(Arrays.asList("a", "b", "c", "d"));
        source.drainTo(drainTarget());
    }

    private static BlockingQueue<String> drainSource() {
        return keep(new ArrayBlockingQueue<>(8));
    }

    private static BlockingQueue<String> drainTarget() {
        return keep(new LinkedBlockingQueue<>());
    }

    private static void throwingCalls() throws InterruptedException {
        BlockingQueue<String> queue = keep(new ArrayBlockingQueue<>(8));
        try {
            queue.offer(null);
        } catch (NullPointerException expected) {
            queue.add("a");
        }
        Thread.currentThread().interrupt();
        try {
            queue.put("b");
        } catch (InterruptedException expected) {
            queue.take();
        }
    }

    /** The copy's constructor never runs. */
    private static void deserialized() throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(keep(new ArrayBlockingQueue<>(77, false, Arrays.asList("a", "b", "c"))));
        }
        Queue<?> copy =
                keep((Queue<?>) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject());
        copy.poll();
    }

    /** A subclass whose offer drops the oldest element to make room. */
    private static void evicting() {
        Queue<Item> latest = keep(new ArrayBlockingQueue<Item>(4) {
            private static final long serialVersionUID = 1;

            @Override
            public boolean offer(Item item) {
                while (!super.offer(item)) {
                    poll();
                }
                return true;
            }
        });
        for (int i = 0; i < 10; i++) {
            latest.offer(new Item());
        }
    }

    private static void wrapped() throws InterruptedException {
        Wrapper wrapper = keep(new Wrapper());
        Actor consumer = Actor.start("unwrapper", wrapper::take);
        consumer.stayBlockedIn("take", 120);
        wrapper.offer(new Item());
        consumer.join();
    }

    private static void uncontendedCas() {
        Queue<Item> queue = keep(new ConcurrentLinkedQueue<>());
        for (int i = 0; i < 1000; i++) {
            queue.offer(new Item());
        }
    }

    /** Another thread gets in before the first CAS of each of ten offers: 30 attempts, of which 10 fail. */
    private static void lostCas() {
        CasStack stack = keep(new CasStack());
        for (int i = 0; i < 10; i++) {
            stack.interference = () -> {
                stack.interference = () -> {};
                try {
                    Actor.start("rival", () -> stack.offer(new Item())).join();
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
            };
            stack.offer(new Item());
        }
    }

    private static Queue<Item> contendedCas() {
        return keep(new ConcurrentLinkedQueue<>());
    }

    private static void dyingConsumer() throws InterruptedException {
        Queue<String> queue = keep(new LinkedBlockingQueue<>());
        queue.add("x");
        Thread parser = new Thread(() -> Console.print("parsed", Integer.parseInt(queue.remove())), "parser");
        parser.setUncaughtExceptionHandler((thread, e) -> Console.print("parser.handled", true));
        parser.start();
        parser.join();
    }

    private static BlockingQueue<Object> resourcePool() throws InterruptedException {
        BlockingQueue<Object> connections = keep(new ArrayBlockingQueue<>(1));
        connections.add(new Object());
        for (int i = 0; i < 20; i++) {
            connections.put(borrowConnection(connections));
        }
        return connections;
    }

    private static Object borrowConnection(BlockingQueue<Object> connections) throws InterruptedException {
        return connections.take();
    }

    private static <T> T keep(T object) {
        KEPT.add(object);
        return object;
    }

    /** A queue that is built on another. */
    static final class Wrapper extends HomeMadeQueues.BareQueue {
        private final BlockingQueue<Item> inner = new LinkedBlockingQueue<>();
        private final AtomicInteger offers = new AtomicInteger();

        @Override
        public boolean offer(Item item) {
            offers.incrementAndGet();
            return inner.offer(item);
        }

        @Override
        public Item poll() {
            return inner.poll();
        }

        public Item take() throws InterruptedException {
            return inner.take();
        }
    }
}
