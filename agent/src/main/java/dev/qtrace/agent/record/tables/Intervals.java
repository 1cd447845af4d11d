package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import java.io.IOException;
import java.util.Arrays;

/**
 * Turns one queue's ticks into {@code interval} records. Busy ticks are written in pairs. A quiet stretch becomes one
 * long interval, ended before the next busy tick. What the bandwidth does not admit is merged with later ticks.
 */
final class Intervals {
    private static final long BUSY_LENGTH = 90 * Nanos.MILLISECOND;

    /** With many busy queues, intervals grow, so that about 1,000 are written a second. */
    private static final long NANOS_PER_QUEUE = Nanos.MILLISECOND;

    private static final int UNCOUNTED_ARE_LONGER_BY = 5;

    private static final long STUCK_LENGTH = Nanos.SECOND;
    private static final long QUIET_LENGTH = 5 * Nanos.SECOND;

    private final RecordedQueue recorded;
    private final PendingCounts pending = new PendingCounts();
    private final int[] waiting = new int[WaitReason.COUNT];
    private long start;
    private long end;
    private long depth = RecordedQueue.UNKNOWN;
    private long maxDepth = RecordedQueue.UNKNOWN;
    private int workers;
    private int busyWorkers;

    private boolean busy = true;
    private boolean uncounted;
    private boolean moved;

    Intervals(RecordedQueue recorded, long start) {
        this.recorded = recorded;
        this.start = start;
        end = start;
    }

    /** Takes in the tick that ends now. */
    void add(Trace trace, long now) throws IOException {
        if (recorded.ring != null) {
            recorded.ring.settle(recorded);
        }
        boolean changed = recorded.tick.showsWork(now - end)
                || (recorded.uncounted && recorded.changed)
                || recorded.depth != depth
                || recorded.workers != workers
                || recorded.busyWorkers != busyWorkers
                || recorded.tick.counts[PendingCounts.COMPLETED] > 0
                || !Arrays.equals(recorded.waiting, waiting);
        boolean differs = (changed && !busy) || recorded.uncounted != uncounted;
        if (differs && end > start && trace.out.admits(Ration.TOTALS)) {
            write(trace);
        }
        uncounted = recorded.uncounted || (uncounted && end > start);
        moved |= recorded.changed;
        busy |= changed;
        pending.add(recorded.tick.counts);
        System.arraycopy(recorded.waiting, 0, waiting, 0, waiting.length);
        depth = recorded.depth;
        maxDepth = depth < 0 ? maxDepth : Math.max(maxDepth, Math.max(recorded.maxDepth, depth));
        workers = recorded.workers;
        busyWorkers = recorded.busyWorkers;

        end = now;
    }

    boolean isBusy() {
        return busy;
    }

    /** Writes if it is time to. Returns false if the bandwidth did not admit it. */
    boolean writeIfDue(Trace trace, int busyQueues, boolean last) throws IOException {
        long length = end - start;
        long busyLength =
                Math.max(BUSY_LENGTH, busyQueues * NANOS_PER_QUEUE) * (uncounted ? UNCOUNTED_ARE_LONGER_BY : 1);
        boolean stuck = waiting[WaitReason.FULL] > 0 || waiting[WaitReason.LOCK] > 0;
        if (length > 0 && (last || (busy && length >= busyLength) || (stuck && length >= STUCK_LENGTH))) {
            if (!trace.out.admits(Ration.TOTALS)) {
                return false;
            }
            write(trace);
        } else if (!busy
                && length >= (pending.hasEvents() ? STUCK_LENGTH : QUIET_LENGTH)
                && trace.out.admits(Ration.IDLE)) {
            write(trace);
        }
        return true;
    }

    private void write(Trace trace) throws IOException {
        // A depth worked out from counts includes elements that a consumer has taken and not yet counted.
        long most = recorded.capacity > 0 ? recorded.capacity : Long.MAX_VALUE;
        pending.write(trace.begin("interval", recorded).span(start, end - start))
                .ifKnown("depth", Math.min(depth, most))
                .ifKnown("maxDepth", depth < 0 ? RecordedQueue.UNKNOWN : Math.min(maxDepth, most))
                .optional("waitingFull", waiting[WaitReason.FULL])
                .optional("waitingEmpty", waiting[WaitReason.EMPTY])
                .optional("waitingLock", waiting[WaitReason.LOCK])
                .optional("waitingDelay", waiting[WaitReason.DELAY])
                .optional("workers", workers)
                .optional("busyWorkers", busyWorkers)
                .flag("uncounted", uncounted)
                .flag("moved", uncounted && moved)
                .end();
        pending.clear();

        maxDepth = RecordedQueue.UNKNOWN;
        start = end;
        busy = false;
        moved = false;
    }
}
