package dev.qtrace.programs.tracing;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;

/**
 * Three plain collections grow, fed by a thread that also fills temporary ones all the time. So does a DelayQueue, which
 * has a PriorityQueue inside. A line of input ends the program.
 */
@SuppressWarnings("JdkObsolete") // Applications use LinkedList as a queue all the same.
public final class PlainBacklogs {
    private static final Queue<Object> sized = new ArrayDeque<>(1 << 16);
    private static final Queue<Object> unread = new LinkedList<>();
    private static final Queue<Integer> ranked = new PriorityQueue<>();
    private static final Queue<Object> stock = new LinkedList<>();
    private static final Queue<Later> delayed = new DelayQueue<>();

    private PlainBacklogs() {}

    public static void main(String[] arguments) throws Exception {
        fill(stock, 100);
        Actor.start("feeder", PlainBacklogs::feed);
        Actor.start("server", PlainBacklogs::serve);
        Console.awaitLine();
        System.exit(0);
    }

    private static void feed() throws InterruptedException {
        for (int round = 0; ; round++) {
            for (int temporary = 0; temporary < 20; temporary++) {
                fill(new ArrayDeque<>(), 40);
                fill(new LinkedList<>(), 20 + temporary * 10);
            }
            synchronized (sized) {
                sized.offer("order");
                unread.add("order");
                ranked.add(round);
            }
            delayed.add(new Later());
            Thread.sleep(2);
        }
    }

    private static void serve() throws InterruptedException {
        while (true) {
            synchronized (sized) {
                Iterator<Object> waiting = sized.iterator();
                if (waiting.hasNext()) {
                    waiting.next();
                    waiting.remove();
                }
                ranked.poll();
            }
            Thread.sleep(100);
        }
    }

    private static void fill(Queue<Object> collection, int size) {
        for (int count = 0; count < size; count++) {
            collection.add("");
        }
    }

    private static final class Later implements Delayed {
        @Override
        public long getDelay(TimeUnit unit) {
            return 1;
        }

        @Override
        public int compareTo(Delayed other) {
            return 0;
        }
    }
}
