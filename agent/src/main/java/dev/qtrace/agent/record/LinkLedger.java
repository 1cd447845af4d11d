package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Budget;
import dev.qtrace.agent.probe.Counts;
import dev.qtrace.agent.probe.Link;
import dev.qtrace.agent.probe.Operations;
import dev.qtrace.agent.probe.Tracing;
import org.jspecify.annotations.Nullable;

/** How much of one link's counts the recorder has already taken. */
final class LinkLedger {
    private static final long SITE_PERIOD = 400 * Nanos.MILLISECOND;

    final Link link;

    /** The thread had ended before the counts were last read, so they are final. */
    boolean finished;

    private final long[] taken = new long[Counts.LENGTH];
    private int @Nullable [] casTaken;
    private @Nullable ThreadRow thread;
    private long enqueued;
    private long siteArmedAt = Tracing.now();

    LinkLedger(Link link) {
        this.link = link;
    }

    boolean isConsumer() {
        return link.counts[Counts.DEQUEUED] > 0
                || link.counts[Counts.EMPTY_POLLS] > 0
                || (link.operation & Operations.REMOVES) != 0;
    }

    /** All links' inserts are read before any removals, so that a pause between two reads cannot look like depth. */
    void readInserts() {
        finished = ThreadRows.hasEnded(link.thread.get());
        enqueued = link.counts[Counts.ENQUEUED];
    }

    /** Adds what is new to the row. {@code change} is scratch space. */
    void collect(Trace trace, QueueRow row, long[] change, long now, Budget sites) {
        long any = 0;
        for (int index = 0; index < change.length; index++) {
            change[index] = (index == Counts.ENQUEUED ? enqueued : link.counts[index]) - taken[index];
            any |= change[index];
        }
        if (any == 0) {
            return;
        }
        trace.shares.add(row, thread(trace), change);
        for (int index = 0; index < change.length; index++) {
            taken[index] += change[index];
        }
        row.maxDepth = Math.max(row.maxDepth, link.maxDepth);
        link.maxDepth = 0;
        collectCas(row);
        boolean idle = change[Counts.ENQUEUED] + change[Counts.DEQUEUED] == 0 && !row.pressure.isHigh();
        if (!idle && now - siteArmedAt >= SITE_PERIOD && sites.take()) {
            siteArmedAt = now;
            link.due = Operations.ROLES;
        }
    }

    ThreadRow thread(Trace trace) {
        if (thread == null) {
            thread = trace.threads.of(link.thread, isConsumer() && link.queue.consumers <= 16);
        }
        return thread;
    }

    private void collectCas(QueueRow row) {
        int[] cells = link.cas;
        if (cells == null) {
            return;
        }
        if (casTaken == null) {
            casTaken = new int[cells.length];
        }
        for (int cell = 0; cell < cells.length; cell++) {
            int change = cells[cell] - casTaken[cell];
            if (change != 0) {
                CasTotals.add(row, link.queue.type, cell, Integer.toUnsignedLong(change));
                casTaken[cell] += change;
            }
        }
    }
}
