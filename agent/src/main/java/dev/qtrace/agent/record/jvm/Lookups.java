package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.lang.instrument.Instrumentation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The agent's second thread, which answers {@link Lookup}s. If it gets stuck, the trace only lacks some names. */
public final class Lookups implements Runnable {
    private static final int MOST_WAITING = 20_000;

    /** After its first second of work, it rests this many times as long as it has worked. */
    private static final int REST_FACTOR = 100;

    /** With less free heap it waits: a JVM that has no room for the list of its classes says so on standard error. */
    private static final long LEAST_FREE_BYTES = 2L << 20;

    public final Thread thread = ThisJvm.daemon("qtrace-lookups", this);

    public final Instrumentation instrumentation;
    private final List<Lookup> waiting = new ArrayList<>();
    private final AtomicInteger unanswered = new AtomicInteger();
    private volatile boolean hurrying;
    private volatile boolean stopped;

    public Lookups(Instrumentation instrumentation) {
        this.instrumentation = instrumentation;
    }

    public <T extends Lookup> T submit(T lookup) {
        synchronized (waiting) {
            if (waiting.size() >= MOST_WAITING) {
                lookup.done = true;
            } else {
                waiting.add(lookup);
                unanswered.incrementAndGet();
            }
        }
        return lookup;
    }

    /** Starts on what has been submitted. */
    public void wake() {
        if (unanswered.get() > 0) {
            LockSupport.unpark(thread);
        }
    }

    /** Waits for the answers, but not beyond the deadline. */
    public void finishBy(long deadline) {
        hurrying = true;
        wake();
        while (unanswered.get() > 0 && thread.isAlive() && hasRoom() && Tracing.now() < deadline) {
            LockSupport.parkNanos(Nanos.MILLISECOND);
        }
    }

    public void stop() {
        stopped = true;
        LockSupport.unpark(thread);
    }

    @Override
    public void run() {
        ThreadTable.ignoreCurrentThread();
        long worked = 0;
        long restUntil = 0;
        while (!stopped) {
            long start = Tracing.now();
            if (unanswered.get() == 0 || (start < restUntil && !hurrying) || !hasRoom()) {
                Thread.interrupted();
                LockSupport.park();
                continue;
            }
            try {
                answerAll();
            } catch (OutOfMemoryError exhausted) {
                LockSupport.parkNanos(Nanos.SECOND);
            }
            long end = Tracing.now();
            worked += end - start;
            restUntil = worked < Nanos.SECOND ? end : end + Math.min(REST_FACTOR * (end - start), 10 * Nanos.SECOND);
        }
    }

    private static boolean hasRoom() {
        return !Heap.isFull() && Heap.free() >= LEAST_FREE_BYTES;
    }

    private void answerAll() {
        List<Lookup> batch;
        synchronized (waiting) {
            batch = new ArrayList<>(waiting);
            waiting.clear();
        }
        try {
            Map<String, @Nullable Class<?>> classes = find(batch);
            for (Lookup lookup : batch) {
                lookup.answer(classes.get(lookup.className));
            }
        } finally {
            unanswered.addAndGet(-batch.size());
        }
    }

    private Map<String, @Nullable Class<?>> find(List<Lookup> batch) {
        Map<String, @Nullable Class<?>> classes = new HashMap<>();
        for (Lookup lookup : batch) {
            classes.put(lookup.className, null);
        }
        classes.remove("");
        if (!classes.isEmpty()) {
            for (Class<?> type : instrumentation.getAllLoadedClasses()) {
                if (!JdkInternals.isAgents(type.getClassLoader())) {
                    classes.replace(type.getName(), type);
                }
            }
        }
        return classes;
    }
}
