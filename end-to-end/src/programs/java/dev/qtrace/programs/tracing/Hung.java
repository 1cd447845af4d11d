package dev.qtrace.programs.tracing;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;

/** A producer waits for room, because the consumer is stuck; a line of input frees them, and the program ends. */
public final class Hung {
    private static final BlockingQueue<Item> orders = new ArrayBlockingQueue<>(8);
    private static final BlockingQueue<Item> replies = new SynchronousQueue<>();
    private static final CountDownLatch database = new CountDownLatch(1);

    private Hung() {}

    public static void main(String[] arguments) throws Exception {
        List<Actor> actors = new ArrayList<>();
        actors.add(Actor.start("order-writer", Hung::writeOrders));
        actors.add(Actor.start("order-reader", Hung::readOrders));
        actors.add(Actor.start("reply-reader", replies::take).blockedIn("take"));
        actors.get(0).blockedIn("saveOrder");
        Actor.await(() -> orders.remainingCapacity() == 0);
        actors.get(1).blockedIn("put");
        keepOldQueuesInUse();
        Console.print("hung", true);

        Console.awaitLine();
        database.countDown();
        replies.put(new Item());
        for (Actor actor : actors) {
            actor.join();
        }
        Console.print("left", orders.size());
    }

    private static void readOrders() throws InterruptedException {
        for (int i = 0; i < 20; i++) {
            orders.put(new Item());
        }
    }

    private static void writeOrders() throws InterruptedException {
        for (int i = 0; i < 20; i++) {
            saveOrder(orders.take());
        }
    }

    private static void saveOrder(Item order) throws InterruptedException {
        database.await();
        order.deliver();
    }

    /** Two queues that hold 500 and 300 elements, give or take the one in transit. */
    private static void keepOldQueuesInUse() {
        Queue<Item> counted = new LinkedBlockingQueue<>(1000);
        Queue<Item> uncounted = new ConcurrentLinkedQueue<>();
        for (int i = 0; i < 500; i++) {
            counted.add(new Item());
        }
        for (int i = 0; i < 300; i++) {
            uncounted.add(new Item());
        }
        Actor.start("rotator", () -> {
            while (true) {
                counted.add(counted.remove());
                uncounted.add(uncounted.remove());
                Thread.sleep(20);
            }
        });
    }
}
