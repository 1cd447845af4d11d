package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A queue as the trace knows it: its definition, and what has happened to it in the current tick. */
public final class RecordedQueue extends RecordedResource {
    public static final long UNKNOWN = -1;

    public final Family.Order order;

    // The definition. Whoever changes it calls redefine.
    public String family;
    public long capacity = UNKNOWN;

    public @Nullable Frames creation;

    public @Nullable String variable;

    public @Nullable String pool;

    public @Nullable String rejectPolicy;

    public @Nullable RecordedQueue within;

    /** The stacks of the latest long waits for room and for an element, from which a survey learns what code uses it. */
    public @Nullable Frames producerWait;

    public @Nullable Frames consumerWait;

    /** A survey has been asked about it while it had such a stack. */
    public boolean askedWithWaiter;

    /** Since when the looks before a survey have found it under pressure or waited on; negative if the last did not. */
    public long pressedSince = -1;

    public boolean linearSize;
    public boolean partial;
    public boolean depthOnly;
    public boolean plain;
    public boolean inferred;
    public boolean outside;
    public boolean gated;
    public long folded;

    /** Its class has probes, and they are open. */
    public boolean probed = true;

    /** It was seen to be in use while it had none. */
    private boolean moved;

    // The current tick.
    public final PendingCounts tick = new PendingCounts();
    public final int[] waiting = new int[WaitReason.COUNT];
    public long depth = UNKNOWN;
    public long maxDepth = UNKNOWN;
    /** Its gate was closed. */
    public boolean uncounted;

    /** Its fields changed while it was not counted. */
    boolean changed;

    int workers;
    int busyWorkers;

    final Intervals intervals;
    public final Pressure pressure = new Pressure();

    /** The threads to sample when it is under pressure. */
    public @Nullable QueueThreads threads;

    @Nullable
    CasTotals cas;

    /** Set for a Disruptor. */
    public @Nullable RingIdleness ring;

    /** Waits that nobody ended, while the queue was idle. */
    public long idleWaits;

    /** Its pool's count of completed tasks, as last read. */
    private long completedSoFar = UNKNOWN;

    RecordedQueue(int id, String className, Family.Order order, long time, long firstUse) {
        super("queue", id, className, time);
        this.order = order;

        family = simpleName(className);
        intervals = new Intervals(this, firstUse);
    }

    public static String simpleName(String className) {
        return className.substring(Math.max(className.lastIndexOf('.'), className.lastIndexOf('$')) + 1);
    }

    /** What a pool had completed before the trace is no part of it. */
    public void notePool(int allWorkers, int busy, long completedInAll) {
        long before = completedSoFar != UNKNOWN ? completedSoFar : partial ? completedInAll : 0;
        workers = allWorkers;
        busyWorkers = busy;
        completedSoFar = Math.max(before, completedInAll);
        tick.counts[PendingCounts.COMPLETED] += completedSoFar - before;
    }

    public void setProbed(boolean now) {
        stale |= moved && probed != now;
        probed = now;
    }

    public void moved() {
        stale |= !moved && !probed;
        moved = true;
        changed = true;
    }

    @Override
    TraceWriter describe(Trace trace) throws IOException {
        // Two queues can each have been waited on inside the other.
        int outer = within == null || within.within != null ? 0 : within.define(trace);
        return trace.out
                .put("family", outside ? "KafkaConsumer" : family)
                .put("order", order.name().toLowerCase(Locale.ROOT))
                .ifKnown("capacity", capacity)
                .optional("stack", trace.stacks.define(creation))
                .optional("variable", variable)
                .optional("pool", pool)
                .optional("rejectPolicy", rejectPolicy)
                .optional("within", outer)
                .flag("linearSize", linearSize)
                .flag("partial", partial)
                .optional("folded", folded)
                .flag("depthOnly", depthOnly || (moved && !probed))
                .flag("uncounted", moved && !probed)
                .flag("plain", plain)
                .flag("outside", outside)
                .flag("gated", gated)
                .flag("inferred", inferred);
    }

    void startTick() {
        tick.clear();
        changed = false;
        Arrays.fill(waiting, 0);
        maxDepth = UNKNOWN;
    }
}
