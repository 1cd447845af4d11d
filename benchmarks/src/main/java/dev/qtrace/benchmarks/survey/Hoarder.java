package dev.qtrace.benchmarks.survey;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * Holds millions of objects in a hash map, a tree, a linked list, nested lists and an array, and one full queue in one
 * of a container's 5,000 beans. It prints its live heap; and once its input ends, what the survey's thread allocated
 * and its live heap again.
 */
public final class Hoarder {
    private static final int BEANS = 5000;
    private static final Map<Integer, Row> CACHE = new ConcurrentHashMap<>();
    private static final Map<Integer, Row> INDEX = new TreeMap<>();

    @SuppressWarnings("JdkObsolete") // A long chain is the hardest shape for a walk of the heap.
    private static final List<Row> HISTORY = new LinkedList<>();

    private static final List<List<Row>> PAGES = new ArrayList<>();
    private static final List<Row> ROWS = new ArrayList<>();
    private static final Context CONTEXT = new Context();

    private Hoarder() {}

    public static void main(String[] arguments) throws IOException {
        // Each round makes ten objects.
        for (int key = 0; key < Integer.parseInt(arguments[0]) * 100_000; key++) {
            if (key % 100 == 0) {
                PAGES.add(new ArrayList<>());
            }
            CACHE.put(key, new Row());
            INDEX.put(key, new Row());
            HISTORY.add(new Row());
            PAGES.get(PAGES.size() - 1).add(new Row());
            ROWS.add(new Row());
        }
        for (int bean = 0; bean < BEANS; bean++) {
            CONTEXT.factory.singletons.put("bean" + bean, bean == BEANS / 2 ? new Exports() : new Bean());
        }
        AtomicLong allocated = watchSurvey();
        System.out.println(liveHeap());
        System.in.readAllBytes();
        System.out.println(allocated.get());
        System.out.println(liveHeap());
    }

    /** The thread ends with the survey, so it is read every millisecond. */
    private static AtomicLong watchSurvey() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        AtomicLong allocated = new AtomicLong();
        Thread watcher = new Thread(() -> {
            while (true) {
                for (ThreadInfo thread : threads.getThreadInfo(threads.getAllThreadIds())) {
                    if (thread != null && thread.getThreadName().equals("qtrace-survey")) {
                        allocated.accumulateAndGet(threads.getThreadAllocatedBytes(thread.getThreadId()), Math::max);
                    }
                }
                LockSupport.parkNanos(1_000_000);
            }
        });
        watcher.setDaemon(true);
        watcher.start();
        return allocated;
    }

    private static long liveHeap() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    static final class Row {
        final Object status = Thread.State.NEW;
    }

    static final class Context {
        final Factory factory = new Factory();
    }

    static final class Factory {
        final Map<String, Object> singletons = new ConcurrentHashMap<>();
    }

    static final class Bean {
        final Map<String, Object> settings = new HashMap<>(Map.of("state", new Row()));
    }

    static final class Exports {
        final BlockingQueue<String> waiting = new ArrayBlockingQueue<>(2, false, List.of("january", "february"));
    }
}
