package dev.qtrace.programs.tracing;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jctools.queues.SpscArrayQueue;

/**
 * Has threads in loops that they never leave, in each kind of class that the agent would rewrite, and one that only waits
 * in a queue. All stand still until a line of input makes them pass an element each. The end of input ends the program.
 */
public final class Loops {
    private static final ArrayBlockingQueue<Item> orders = new ArrayBlockingQueue<>(4);
    private static final ThreadPoolExecutor pool =
            new ThreadPoolExecutor(1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>());
    private static final SpscArrayQueue<Item> ring = new SpscArrayQueue<>(4);
    private static final Inbox inbox = new Inbox();
    private static final Conveyor conveyor = new Conveyor();
    private static final Tray tray = new Tray();

    private Loops() {}

    public static void main(String[] arguments) throws Exception {
        pool.submit(() -> {}).get();
        Actor.start("inbox", inbox::run).blockedIn("take");
        Actor.start("conveyor", conveyor::run).blockedIn("run");
        Actor.start("tray-taker", () -> {
                    while (true) {
                        tray.take();
                    }
                })
                .blockedIn("take");
        Actor.start("order-taker", () -> {
                    while (true) {
                        orders.take();
                    }
                })
                .blockedIn("take");
        Actor drainer = Actor.start("drainer", () -> ring.drain(item -> {}, Loops::rest, () -> true))
                .blockedIn("rest");
        Console.print("ready", true);
        for (int round = 1; Console.awaitLine(); round++) {
            orders.put(new Item());
            inbox.put(new Item());
            conveyor.put(new Item());
            tray.put(new Item());
            ring.offer(new Item());
            LockSupport.unpark(drainer);
            pool.submit(() -> {}).get();
            Console.print("round" + round, true);
        }
        System.exit(0);
    }

    private static int rest(int idleRounds) {
        LockSupport.park();
        return idleRounds;
    }

    /** A queue that is its own consumer. It needs no probe, since its superclass has them. */
    static final class Inbox extends LinkedBlockingQueue<Item> {
        private static final long serialVersionUID = 1;

        void run() throws InterruptedException {
            while (true) {
                take();
            }
        }
    }

    /** For {@code include=}: its own class has the loop. */
    static final class Conveyor {
        private int items;

        synchronized void put(Item item) {
            items++;
            notifyAll();
        }

        synchronized void run() throws InterruptedException {
            while (true) {
                if (items > 0) {
                    items--;
                } else {
                    wait();
                }
            }
        }
    }

    /** For {@code include=}: its loop is a wait in an operation. */
    static final class Tray {
        private Item held;

        synchronized void put(Item item) {
            held = item;
            notifyAll();
        }

        synchronized Item take() throws InterruptedException {
            while (held == null) {
                wait();
            }
            Item taken = held;
            held = null;
            return taken;
        }
    }
}
