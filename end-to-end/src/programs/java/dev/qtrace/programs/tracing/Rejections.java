package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.HOURS;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import org.apache.tomcat.util.threads.TaskQueue;

/**
 * Has pools whose workers started before the attach. At a line of input each is sent more than it can take, and so is one
 * that is made only then. A pool's capacity tells it from the others.
 */
public final class Rejections {
    private static final int TASKS = 20;
    private static final CountDownLatch never = new CountDownLatch(1);

    private Rejections() {}

    public static void main(String[] arguments) throws Exception {
        ThreadPoolExecutor aborting = new ThreadPoolExecutor(1, 2, 1, HOURS, new ArrayBlockingQueue<>(3));
        ThreadPoolExecutor silent =
                new ThreadPoolExecutor(1, 1, 1, HOURS, new ArrayBlockingQueue<>(4), (task, pool) -> {});
        TaskQueue queue = new TaskQueue(5);
        org.apache.tomcat.util.threads.ThreadPoolExecutor tomcat =
                new org.apache.tomcat.util.threads.ThreadPoolExecutor(0, 2, 1, HOURS, queue);
        queue.setParent(tomcat);
        for (Executor pool : new Executor[] {aborting, silent, tomcat}) {
            occupy(pool);
        }
        Console.print("ready", true);
        Console.awaitLine();

        ThreadFactory wrapping = worker -> new Thread(() -> worker.run());
        ThreadPoolExecutor late = new ThreadPoolExecutor(1, 1, 1, HOURS, new ArrayBlockingQueue<>(6), wrapping);
        Console.print("thrown3", flood(aborting));
        Console.print("thrown4", flood(silent));
        Console.print("thrown5", flood(tomcat));
        Console.print("thrown6", flood(late));
        Console.awaitLine();
        System.exit(0);
    }

    private static void occupy(Executor pool) throws InterruptedException {
        CountDownLatch running = new CountDownLatch(1);
        pool.execute(Actor.runnable(() -> {
            running.countDown();
            never.await();
        }));
        running.await();
    }

    private static int flood(Executor pool) {
        int thrown = 0;
        for (int task = 0; task < TASKS; task++) {
            try {
                pool.execute(Actor.runnable(never::await));
            } catch (RejectedExecutionException rejected) {
                thrown++;
            }
        }
        return thrown;
    }
}
