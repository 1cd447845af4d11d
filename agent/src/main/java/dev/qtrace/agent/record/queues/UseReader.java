package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.tables.CasTotals;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import org.jspecify.annotations.Nullable;

/** How much of one use's counts the recorder has already taken. */
public final class UseReader {
    private static final long SITE_PERIOD = 400 * Nanos.MILLISECOND;

    public final QueueUse use;

    /** The thread had ended before the counts were last read, so they are final. */
    boolean finished;

    private final long[] taken = new long[Counts.LENGTH];
    private int @Nullable [] casTaken;
    private @Nullable RecordedThread thread;
    private long enqueued;
    private long siteArmedAt = Tracing.now();

    UseReader(QueueUse use) {
        this.use = use;
    }

    boolean isConsumer() {
        return use.counts[Counts.DEQUEUED] > 0
                || use.counts[Counts.EMPTY_POLLS] > 0
                || (use.operation & Operations.REMOVES) != 0;
    }

    /** All uses' inserts are read before any removals, so that a pause between two reads cannot look like depth. */
    void readInserts() {
        finished = ThisJvm.hasEnded(use.thread.get());
        enqueued = use.counts[Counts.ENQUEUED];
    }

    /** Whether the thread has inserted more than was read, or is about to count an insert. */
    boolean isAhead() {
        return (use.isActive() && (use.operation & Operations.INSERTS) != 0)
                || use.counts[Counts.ENQUEUED] > taken[Counts.ENQUEUED];
    }

    /** The most elements that the thread can have taken out beyond what was read. */
    long unreadRemovals() {
        boolean removing = use.isActive()
                && (use.operation & Operations.INSERTS) == 0
                && use.thread.unclaimedSince == ThreadState.NOT_WAITING;
        if (removing && Operations.name(use.operation).startsWith("drain")) {
            return Integer.MAX_VALUE;
        }
        long read = taken[Counts.DEQUEUED] + taken[Counts.REMOVED];
        return (removing ? 1 : 0) + use.counts[Counts.DEQUEUED] + use.counts[Counts.REMOVED] - read;
    }

    /** Adds what is new to the record. {@code change} is scratch space. */
    void collect(Trace trace, RecordedQueue recorded, long[] change, long now, Budget sites) {
        long any = 0;
        for (int index = 0; index < change.length; index++) {
            change[index] = (index == Counts.ENQUEUED ? enqueued : use.counts[index]) - taken[index];
            any |= change[index];
        }
        if (any == 0) {
            return;
        }
        trace.activities.add(recorded, thread(trace), change);
        for (int index = 0; index < change.length; index++) {
            taken[index] += change[index];
        }
        recorded.maxDepth = Math.max(recorded.maxDepth, use.maxDepth);
        use.maxDepth = 0;
        collectCas(recorded);
        boolean idle = change[Counts.ENQUEUED] + change[Counts.DEQUEUED] == 0 && !recorded.pressure.isHigh();
        if (!idle && now - siteArmedAt >= SITE_PERIOD && sites.take()) {
            siteArmedAt = now;
            use.due = Operations.ROLES;
        }
    }

    RecordedThread thread(Trace trace) {
        if (thread == null) {
            thread = trace.threads.of(use.thread, isConsumer() && use.queue.consumers <= 16);
        }
        return thread;
    }

    private void collectCas(RecordedQueue recorded) {
        int[] cells = use.cas;
        if (cells == null) {
            return;
        }
        if (casTaken == null) {
            casTaken = new int[cells.length];
        }
        for (int cell = 0; cell < cells.length; cell++) {
            int change = cells[cell] - casTaken[cell];
            if (change != 0) {
                CasTotals.add(recorded, use.queue.type, cell, Integer.toUnsignedLong(change));
                casTaken[cell] += change;
            }
        }
    }
}
