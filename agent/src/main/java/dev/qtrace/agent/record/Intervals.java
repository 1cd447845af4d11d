package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Wait;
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

    private static final long STUCK_LENGTH = Nanos.SECOND;
    private static final long QUIET_LENGTH = 5 * Nanos.SECOND;

    private final QueueRow row;
    private final Tally pending = new Tally();
    private final int[] waiting = new int[Wait.REASONS];
    private long start;
    private long end;
    private long depth = QueueRow.UNKNOWN;
    private long maxDepth = QueueRow.UNKNOWN;
    private long casAttempts;
    private long casFailures;
    private boolean busy = true;

    Intervals(QueueRow row, long start) {
        this.row = row;
        this.start = start;
        end = start;
    }

    /** Takes in the tick that ends now. */
    void add(Trace trace, long now) throws IOException {
        boolean changed = row.tick.showsWork(now - end) || row.depth != depth || !Arrays.equals(row.waiting, waiting);
        if (changed && !busy && end > start && trace.out.admits(Ration.TOTALS)) {
            write(trace);
        }
        busy |= changed;
        pending.add(row.tick.counts);
        System.arraycopy(row.waiting, 0, waiting, 0, waiting.length);
        depth = row.depth;
        maxDepth = depth < 0 ? maxDepth : Math.max(maxDepth, Math.max(row.maxDepth, depth));
        casAttempts += row.casAttempts;
        casFailures += row.casFailures;
        end = now;
    }

    boolean isBusy() {
        return busy;
    }

    /** Writes if it is time to. Returns false if the bandwidth did not admit it. */
    boolean writeIfDue(Trace trace, int busyQueues, boolean last) throws IOException {
        long length = end - start;
        boolean stuck = waiting[Wait.FULL] > 0 || waiting[Wait.LOCK] > 0;
        if (length > 0
                && (last
                        || (busy && length >= Math.max(BUSY_LENGTH, busyQueues * NANOS_PER_QUEUE))
                        || (stuck && length >= STUCK_LENGTH))) {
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
        int queue = row.define(trace);
        TraceWriter out = trace.out;
        out.begin("interval").put("queue", queue).put("start", start).put("duration", end - start);
        pending.write(out);
        // A depth worked out from counts includes elements that a consumer has taken and not yet counted.
        long most = row.capacity > 0 ? row.capacity : Long.MAX_VALUE;
        out.ifKnown("depth", Math.min(depth, most))
                .ifKnown("maxDepth", depth < 0 ? QueueRow.UNKNOWN : Math.min(maxDepth, most))
                .optional("waitingFull", waiting[Wait.FULL])
                .optional("waitingEmpty", waiting[Wait.EMPTY])
                .optional("waitingLock", waiting[Wait.LOCK])
                .optional("waitingDelay", waiting[Wait.DELAY])
                .optional("casAttempts", casAttempts)
                .optional("casFailures", casFailures)
                .end();
        pending.clear();
        casAttempts = 0;
        casFailures = 0;
        maxDepth = QueueRow.UNKNOWN;
        start = end;
        busy = false;
    }
}
