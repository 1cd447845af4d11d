package dev.qtrace.programs.tracing;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.LinkedBlockingDeque;

/** Uses more queues than the agent has room for, and interrupts the agent's threads until it has prepared itself. */
public final class RowdyStart {
    private RowdyStart() {}

    public static void main(String[] arguments) {
        List<Queue<Object>> kept = new ArrayList<>();
        for (int index = 0; index < 13_000; index++) {
            kept.add(new LinkedBlockingDeque<>());
            kept.add(new ArrayBlockingQueue<>(1));
        }
        kept.forEach(queue -> queue.offer(""));
        Thread[] threads = new Thread[64];
        ThreadGroup root = Thread.currentThread().getThreadGroup().getParent();
        for (boolean preparing = true; preparing; ) {
            preparing = false;
            for (int index = root.enumerate(threads) - 1; index >= 0; index--) {
                if (threads[index].getName().startsWith("qtrace-")) {
                    threads[index].interrupt();
                    preparing |= threads[index].getName().equals("qtrace-trial");
                }
            }
        }
        System.out.println("queues=" + kept.size());
    }
}
