package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.blockers.CollectionRequest;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes {@code pause} records. The beans tell for how long the collector stopped the JVM since the last tick, but not when.
 * A pause stops the recorder too, so if this tick is late, the pause has only just ended. Otherwise it fell within the
 * recorder's rest, and is put in the middle of that.
 *
 * <p>Finding the beans is a look-up. A runtime without {@code java.management} has none, and gets no records.
 */
final class Pauses extends Lookup {
    private static final long SHORTEST = 20 * Nanos.MILLISECOND;
    private static final long LATE = 5 * Nanos.MILLISECOND;

    /** A tick can come between a call of {@code System.gc} and the start of its pause. */
    private static final long REQUEST_LASTS = 100 * Nanos.MILLISECOND;

    private final List<GarbageCollectorMXBean> pausing = new ArrayList<>();
    private @Nullable CollectionRequest request;
    private long lastRead = -1;
    private long paused;
    private long pausedInFull;

    /** The public factory would settle the security properties before the application can. */
    @Override
    protected void run(@Nullable Class<?> unused) throws ReflectiveOperationException {
        Method all = Class.forName("sun.management.ManagementFactoryHelper").getMethod("getGarbageCollectorMXBeans");
        for (Object bean : (List<?>) all.invoke(null)) {
            String name = ((GarbageCollectorMXBean) bean).getName();
            // These count cycles that run beside the application. Up to Java 16, ZGC has no other bean.
            if (!name.contains("Concurrent") && !name.endsWith("Cycles") && !name.equals("ZGC")) {
                pausing.add((GarbageCollectorMXBean) bean);
            }
        }
    }

    /** The time for which collections, or only full ones, have stopped the JVM since it started. */
    private long pausedNanos(boolean onlyFull) {
        long millis = 0;
        for (GarbageCollectorMXBean collector : pausing) {
            String name = collector.getName();
            if (!onlyFull || name.contains("Old") || name.contains("MarkSweep")) {
                millis += collector.getCollectionTime();
            }
        }
        return millis * Nanos.MILLISECOND;
    }

    void requested(CollectionRequest latest) {
        request = latest;
    }

    /** {@code period} is the time that should have passed since the last call. */
    void update(Trace trace, long period) throws IOException {
        if (!done) {
            return;
        }
        long duration = pausedNanos(false) - paused;
        long inFull = pausedNanos(true) - pausedInFull;
        long now = Tracing.now();
        if (request != null && request.time < lastRead - REQUEST_LASTS) {
            request = null;
        }
        if (lastRead >= 0 && duration >= SHORTEST) {
            long running = Math.max(now - lastRead - duration, 0);
            long start = lastRead + (now - lastRead > period + LATE ? running : running / 2);
            // Where a flag makes System.gc do nothing, or start a concurrent cycle, it causes no full collection.
            write(trace, start, duration, inFull > 0 ? request : null);
        }
        lastRead = now;
        paused += duration;
        pausedInFull += inFull;
    }

    private static void write(Trace trace, long start, long duration, @Nullable CollectionRequest cause)
            throws IOException {
        long heapMax = Runtime.getRuntime().maxMemory();
        long heapUsed = Math.max(heapMax - Heap.free(), 0);
        trace.out.insist(Ration.TOTALS);
        trace.out
                .begin("pause")
                .span(start, duration)
                .optional("heapUsed", heapUsed)
                .put("heapMax", heapMax)
                .optional(
                        "thread",
                        cause == null ? 0 : trace.threads.of(cause.thread, true).define(trace.out))
                .optional("stack", cause == null ? 0 : trace.stacks.define(Frames.of(cause.stack)))
                .end();
    }
}
