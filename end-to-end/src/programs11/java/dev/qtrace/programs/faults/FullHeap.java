package dev.qtrace.programs.faults;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;

/** In a full heap, makes its first use of many queues, which allocates nothing. It prints the collections that this caused. */
public final class FullHeap {
    private static final Object ELEMENT = new Object();

    private FullHeap() {}

    public static void main(String[] arguments) throws Exception {
        Semaphore[] semaphores = new Semaphore[50];
        Queue<?>[] lockFree = new Queue<?>[semaphores.length];
        List<Queue<Object>> rings = new ArrayList<>();
        for (int index = 0; index < semaphores.length; index++) {
            semaphores[index] = new Semaphore(1);
            lockFree[index] = new ConcurrentLinkedQueue<>();
            rings.add(new ArrayBlockingQueue<>(1));
        }
        use(semaphores[0], lockFree[0], rings.get(0));
        GarbageCollectorMXBean old =
                ManagementFactory.getGarbageCollectorMXBeans().get(1);
        old.getCollectionCount();
        Ballast.fillHeap();
        long before = old.getCollectionCount();
        for (int index = 0; index < semaphores.length; index++) {
            use(semaphores[index], lockFree[index], rings.get(index));
        }
        long collections = old.getCollectionCount() - before;
        Ballast.drop();
        System.gc();
        System.out.println("collections: " + collections);
    }

    private static void use(Semaphore semaphore, Queue<?> lockFree, Queue<Object> ring) throws InterruptedException {
        semaphore.acquire();
        semaphore.release();
        lockFree.poll();
        ring.offer(ELEMENT);
        ring.offer(ELEMENT);
        ring.poll();
    }
}
