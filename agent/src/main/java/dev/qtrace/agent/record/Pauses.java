package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.blockers.CollectionRequest;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Writes {@code pause} records. The beans tell for how long the collector stopped the JVM since the last tick, but not when.
 * A pause stops the recorder too, so if this tick is late, the pause has only just ended. Otherwise it fell within the
 * recorder's rest, and is put in the middle of that.
 */
final class Pauses {
    private static final long SHORTEST = 20 * Nanos.MILLISECOND;
    private static final long LATE = 5 * Nanos.MILLISECOND;

    /** A tick can come between a call of {@code System.gc} and the start of its pause. */
    private static final long REQUEST_LASTS = 100 * Nanos.MILLISECOND;

    private final Trace trace;
    private final CollectorBeans beans = new CollectorBeans();
    private @Nullable CollectionRequest request;
    private long lastRead = -1;
    private long paused;
    private long pausedInFull;

    Pauses(Trace trace) {
        this.trace = trace;
        trace.lookups.submit(beans);
    }

    void requested(CollectionRequest latest) {
        request = latest;
    }

    /** {@code period} is the time that should have passed since the last call. */
    void update(long period) throws IOException {
        if (!beans.done) {
            return;
        }
        long duration = beans.pausedNanos(false) - paused;
        long inFull = beans.pausedNanos(true) - pausedInFull;
        long now = Tracing.now();
        if (request != null && request.time < lastRead - REQUEST_LASTS) {
            request = null;
        }
        if (lastRead >= 0 && duration >= SHORTEST) {
            long running = Math.max(now - lastRead - duration, 0);
            long start = lastRead + (now - lastRead > period + LATE ? running : running / 2);
            // Where a flag makes System.gc do nothing, or start a concurrent cycle, it causes no full collection.
            write(start, duration, inFull > 0 ? request : null);
        }
        lastRead = now;
        paused += duration;
        pausedInFull += inFull;
    }

    private void write(long start, long duration, @Nullable CollectionRequest cause) throws IOException {
        long heapMax = Runtime.getRuntime().maxMemory();
        long heapUsed = Math.max(heapMax - Heap.free(), 0);
        trace.out.insist(Ration.TOTALS);
        long thread = cause == null ? 0 : trace.threads.of(cause.thread, true).define(trace.out);
        int stack = cause == null ? 0 : trace.stacks.define(Frames.of(cause.stack));
        trace.out
                .begin("pause")
                .put("start", start)
                .put("duration", duration)
                .optional("heapUsed", heapUsed)
                .put("heapMax", heapMax)
                .optional("thread", thread)
                .optional("stack", stack)
                .end();
    }
}
