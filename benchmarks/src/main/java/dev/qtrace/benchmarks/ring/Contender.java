package dev.qtrace.benchmarks.ring;

import com.conversantmedia.util.concurrent.DisruptorBlockingQueue;
import dev.qtrace.queues.CasRingQueue;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.IntFunction;
import org.jctools.queues.MpmcArrayQueue;
import org.jctools.queues.MpscBlockingConsumerArrayQueue;

/** A bounded queue, and how to wait for it. Where it cannot block, the caller yields and tries again. */
@SuppressWarnings({"ImmutableEnumChecker", "ThreadPriorityCheck"}) // A spin would starve the other side.
enum Contender {
    CAS_RING("CasRingQueue", CasRingQueue::new),
    ARRAY("ArrayBlockingQueue", ArrayBlockingQueue::new),
    LINKED("LinkedBlockingQueue", LinkedBlockingQueue::new),
    CONVERSANT("Conversant DisruptorBlockingQueue", DisruptorBlockingQueue::new),
    JCTOOLS_MPSC("JCTools MpscBlockingConsumerArrayQueue", MpscBlockingConsumerArrayQueue::new),
    JCTOOLS_MPMC("JCTools MpmcArrayQueue, never blocks", MpmcArrayQueue::new);

    private static final int CAPACITY = 1024;

    final String label;
    private final IntFunction<Queue<Runnable>> constructor;

    Contender(String label, IntFunction<Queue<Runnable>> constructor) {
        this.label = label;
        this.constructor = constructor;
    }

    boolean suits(Load load) {
        return switch (this) {
            case JCTOOLS_MPSC -> load.consumers == 1 && !load.drains();
            case JCTOOLS_MPMC -> load != Load.EXECUTOR && !load.drains();
            default -> true;
        };
    }

    Queue<Runnable> create() {
        return constructor.apply(CAPACITY);
    }

    void put(Queue<Runnable> queue, Runnable element) throws InterruptedException {
        if (this == JCTOOLS_MPSC || this == JCTOOLS_MPMC) {
            while (!queue.offer(element)) {
                Thread.yield();
            }
        } else {
            ((BlockingQueue<Runnable>) queue).put(element);
        }
    }

    Runnable take(Queue<Runnable> queue) throws InterruptedException {
        if (this != JCTOOLS_MPMC) {
            return ((BlockingQueue<Runnable>) queue).take();
        }
        Runnable element = queue.poll();
        while (element == null) {
            Thread.yield();
            element = queue.poll();
        }
        return element;
    }
}
