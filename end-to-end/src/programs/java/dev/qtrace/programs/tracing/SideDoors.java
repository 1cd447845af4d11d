package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.HOURS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.tomcat.util.threads.TaskQueue;
import org.apache.tomcat.util.threads.ThreadPoolExecutor;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.MpscArrayQueue;
import org.jctools.queues.SpscArrayQueue;

/** Moves elements in and out, and has tasks refused, in other ways than by a plain offer or poll. */
public final class SideDoors {
    private static final List<Object> KEPT = new ArrayList<>();
    private static final CountDownLatch NEVER = new CountDownLatch(1);

    private SideDoors() {}

    public static void main(String[] arguments) throws Exception {
        purges();
        loops(ownLoops());
        loops(delegatedLoops());
        refuse(throwingPool());
        ThreadPoolExecutor discarding = discardingPool();
        discarding.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
        refuse(discarding);
        unfinishedFill();
        Console.awaitLine();
        System.exit(0);
    }

    /** Of 100 elements 5 are polled, 60 removed in five ways, and 35 stay or are cleared. */
    private static void purges() {
        List<Queue<Integer>> queues = Arrays.asList(
                new ArrayBlockingQueue<>(100),
                new LinkedBlockingQueue<>(),
                new LinkedBlockingDeque<>(),
                new PriorityBlockingQueue<>(),
                new ConcurrentLinkedDeque<>(),
                new ConcurrentLinkedQueue<>(),
                new LinkedTransferQueue<>());
        KEPT.add(queues);
        for (Queue<Integer> queue : queues) {
            for (int i = 0; i < 100; i++) {
                queue.add(i);
            }
            for (int i = 0; i < 5; i++) {
                queue.poll();
            }
            for (Iterator<Integer> all = queue.iterator(); all.hasNext(); ) {
                if (all.next() >= 90) {
                    all.remove();
                }
            }
            queue.remove(Integer.valueOf(89));
            queue.removeIf(element -> element >= 43);
            queue.removeAll(Arrays.asList(40, 41, 42));
        }
        // On Java 8 the last two inherit a clear that polls.
        queues.subList(0, 5).forEach(Queue::clear);
    }

    private static MessagePassingQueue<Integer> ownLoops() {
        return new SpscArrayQueue<>(16);
    }

    private static MessagePassingQueue<Integer> delegatedLoops() {
        return new MpscArrayQueue<>(16);
    }

    /** Fills 16 and finds no room twice; takes 16 and finds nothing. Neither call returns. */
    private static void loops(MessagePassingQueue<Integer> queue) throws InterruptedException {
        KEPT.add(queue);
        CountDownLatch full = new CountDownLatch(1);
        CountDownLatch empty = new CountDownLatch(1);
        Actor.start("filler", () -> queue.fill(() -> 7, idle -> idle == 0 ? 1 : stayAfter(full), () -> true));
        full.await();
        Actor.start("drainer", () -> queue.drain(element -> {}, idle -> stayAfter(empty), () -> true));
        empty.await();
    }

    private static ThreadPoolExecutor throwingPool() {
        return pool(new TaskQueue(2));
    }

    private static ThreadPoolExecutor discardingPool() {
        return pool(new TaskQueue(2));
    }

    private static ThreadPoolExecutor pool(TaskQueue queue) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(1, 1, 1, HOURS, queue, Pools.named("http-exec"));
        queue.setParent(pool);
        KEPT.add(pool);
        return pool;
    }

    /** One task runs, two are queued, and 20 are refused. */
    private static void refuse(ThreadPoolExecutor pool) throws InterruptedException {
        CountDownLatch running = new CountDownLatch(1);
        pool.execute(() -> stayAfter(running));
        running.await();
        AtomicInteger thrown = new AtomicInteger();
        for (int i = 0; i < 22; i++) {
            try {
                pool.execute(thrown::get);
            } catch (RejectedExecutionException refused) {
                thrown.incrementAndGet();
            }
        }
    }

    /** Two elements are taken while the call that put them in has yet to return, and to count them. */
    private static void unfinishedFill() throws InterruptedException {
        MpscArrayQueue<Integer> queue = new MpscArrayQueue<>(16);
        KEPT.add(queue);
        AtomicInteger supplied = new AtomicInteger();
        CountDownLatch stuck = new CountDownLatch(1);
        Actor.start("supplier", () -> queue.fill(() -> supplied.incrementAndGet() < 3 ? 7 : stayAfter(stuck), 3));
        stuck.await();
        queue.poll();
        queue.poll();
    }

    private static int stayAfter(CountDownLatch arrived) {
        arrived.countDown();
        while (NEVER.getCount() > 0) {
            LockSupport.park();
        }
        return 0;
    }
}
