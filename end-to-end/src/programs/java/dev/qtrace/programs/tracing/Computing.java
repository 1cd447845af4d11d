package dev.qtrace.programs.tracing;

import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * One thread computes for good, and one sleeps again and again. Each line of input wakes a third, which then waits again. With
 * the argument "queue", the first also passes elements through a queue, in which it never waits.
 */
public final class Computing {
    private static volatile long rounds;

    private Computing() {}

    public static void main(String[] arguments) throws Exception {
        Queue<Item> results = arguments.length > 0 ? new ArrayBlockingQueue<>(1) : null;
        Actor.start("computer", () -> {
            for (long round = 1; ; round++) {
                rounds = round;
                if (results != null && round % 1_000_000 == 0) {
                    results.add(new Item());
                    results.remove();
                }
            }
        });
        Actor.start("sleeper", () -> {
            while (true) {
                Thread.sleep(20);
            }
        });
        Actor waiter = Actor.start("waiter", () -> {
                    while (true) {
                        LockSupport.park();
                    }
                })
                .blockedIn("park");
        Actor.await(() -> rounds > 0);
        Console.print("ready", true);
        while (Console.awaitLine()) {
            LockSupport.unpark(waiter);
        }
    }
}
