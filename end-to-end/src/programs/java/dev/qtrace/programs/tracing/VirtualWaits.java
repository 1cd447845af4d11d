package dev.qtrace.programs.tracing;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Virtual and platform threads wait for one that never lets go of a monitor and some locks, and for its end. The
 * argument says whether that one is virtual. A line of input ends the program.
 */
public final class VirtualWaits {
    private static final Ledger ledger = new Ledger();
    private static final Lock lock = new ReentrantLock();
    private static final ReentrantReadWriteLock shared = new ReentrantReadWriteLock();
    private static final CountDownLatch holding = new CountDownLatch(1);

    private VirtualWaits() {}

    public static void main(String[] arguments) throws Exception {
        Thread owner = start(Boolean.parseBoolean(arguments[0]), "owner", VirtualWaits::hold);
        holding.await();
        for (boolean virtual : new boolean[] {true, false}) {
            String kind = virtual ? "virtual" : "platform";
            start(virtual, kind + " monitor", VirtualWaits::enter);
            start(virtual, kind + " lock", lock::lock);
            start(virtual, kind + " readers", shared.writeLock()::lock);
            start(virtual, kind + " join", owner::join);
        }
        start(true, "listener", new Mailbox()::listen);
        Console.awaitLine();
        System.exit(0);
    }

    private static void hold() throws InterruptedException {
        lock.lock();
        shared.readLock().lock();
        synchronized (ledger) {
            holding.countDown();
            Thread.sleep(Long.MAX_VALUE);
        }
    }

    private static void enter() {
        synchronized (ledger) {
            Console.print("entered", true);
        }
    }

    private static Thread start(boolean virtual, String name, Actor.Script script) throws ReflectiveOperationException {
        if (!virtual) {
            return Actor.start(name, script);
        }
        Class<?> type = Class.forName("java.lang.Thread$Builder");
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        type.getMethod("name", String.class).invoke(builder, name);
        return (Thread) type.getMethod("start", Runnable.class).invoke(builder, Actor.runnable(script));
    }

    private static final class Ledger {}
}
