package dev.qtrace.programs.tracing;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Passes its argument through a queue and a pool, as an element and as a task's description. */
public final class Secrets {
    private Secrets() {}

    public static void main(String[] arguments) throws Exception {
        String secret = arguments[0];
        BlockingQueue<String> queue = new ArrayBlockingQueue<>(1);
        queue.put(secret);
        Actor producer = Actor.start("teller", () -> queue.put(secret)).blockedIn("put");
        queue.take();
        producer.join();
        ExecutorService pool = Executors.newSingleThreadExecutor();
        for (int i = 0; i < 3; i++) {
            pool.execute(new Runnable() {
                @Override
                public void run() {}

                @Override
                public String toString() {
                    return secret;
                }
            });
        }
        pool.shutdown();
        Console.print("done", true);
    }
}
