package dev.qtrace.programs.tracing;

import java.util.Comparator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * One thread takes a dozen urgent elements from a priority queue and puts them back, without end. Behind them is one chore that
 * never gets its turn. A deque that is used as a stack buries its first element likewise. At a line of input both are removed,
 * and kept alive.
 */
public final class Starving {
    private static final Chore chore = new Chore();
    private static final BlockingQueue<Object> byRank =
            new PriorityBlockingQueue<>(16, Comparator.comparingLong(Starving::rank));
    private static final LinkedBlockingDeque<Object> stack = new LinkedBlockingDeque<>();

    private Starving() {}

    public static void main(String[] arguments) throws Exception {
        for (int urgent = 0; urgent < 12; urgent++) {
            byRank.add(new AtomicLong(urgent));
        }
        byRank.add(chore);
        stack.push(chore);
        stack.push(new Object());
        Actor.start("worker", () -> {
            while (true) {
                AtomicLong urgent = (AtomicLong) byRank.take();
                LockSupport.parkNanos(500_000);
                urgent.addAndGet(12);
                byRank.add(urgent);
                stack.push(urgent);
                stack.pop();
            }
        });
        Console.print("ready", true);
        Console.awaitLine();
        byRank.remove(chore);
        stack.removeIf(element -> element == chore);
        new LinkedBlockingDeque<>(77).add(new Object());
        Console.awaitLine();
    }

    private static long rank(Object element) {
        return element == chore ? Long.MAX_VALUE : ((AtomicLong) element).get();
    }

    private static final class Chore {}
}
