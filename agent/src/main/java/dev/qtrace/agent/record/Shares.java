package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Counts;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Each thread's share of each queue's counts, until it is written as an {@code activity} record. */
final class Shares {
    private static final long BUSY_LENGTH = 400 * Nanos.MILLISECOND;
    private static final long QUIET_LENGTH = 2 * Nanos.SECOND;

    /** With many threads or queues, shares are written less often, at about 500 a second. */
    private static final long NANOS_PER_SHARE = 2 * Nanos.MILLISECOND;

    private static final long LONGEST = 30 * Nanos.SECOND;
    private static final int MOST_PENDING = 24_000;

    /** Oldest first, which is the order in which the bandwidth serves them. */
    private final Map<Share, Share> pending = new LinkedHashMap<>();

    private long tickStart;
    private long tickEnd;

    void startTick(long now) {
        tickStart = tickEnd;
        tickEnd = now;
    }

    /** Adds counts to the queue's tick and to the thread's share. */
    void add(QueueRow queue, ThreadRow thread, long[] counts) {
        Share share = shareOf(queue, thread);
        queue.tick.add(counts);
        boolean hadEvents = share.tally.hasEvents();
        long before = share.tally.sum(0, Counts.WAIT_NANOS);
        share.tally.add(counts);
        if (share.tally.sum(0, Counts.WAIT_NANOS) > before) {
            share.start = hadEvents ? share.start : tickStart;
            share.end = tickEnd;
        }
    }

    /** The same for time in a wait that has not ended. */
    void addWaiting(QueueRow queue, ThreadRow thread, int reason, long nanos) {
        queue.tick.counts[Counts.WAIT_NANOS + reason] += nanos;
        Share share = shareOf(queue, thread);
        share.tally.counts[Counts.WAIT_NANOS + reason] += nanos;
        share.end = share.tally.hasEvents() ? share.end : tickEnd;
    }

    void writeDue(Trace trace, long now, boolean finishing) throws IOException {
        TraceWriter out = trace.out;
        long busyLength = Math.max(BUSY_LENGTH, Math.min(pending.size() * NANOS_PER_SHARE, LONGEST));
        for (Iterator<Share> all = pending.values().iterator(); all.hasNext(); ) {
            Share share = all.next();
            long age = now - share.start;
            boolean over = finishing || share.queue.retired || share.thread.endedAt != ThreadRow.ALIVE;
            if (pending.size() > MOST_PENDING) {
                out.insist(Ration.SHARES);
            } else if (over || (age >= busyLength && share.tally.showsWork(age))) {
                if (!out.admits(Ration.SHARES)) {
                    return;
                }
            } else if (age < Math.max(QUIET_LENGTH, busyLength)
                    || !share.tally.hasEvents()
                    || !out.admits(Ration.IDLE)) {
                continue;
            }
            int queue = share.queue.define(trace);
            long thread = share.thread.define(out);
            out.begin("activity")
                    .put("queue", queue)
                    .put("thread", thread)
                    .put("start", share.start)
                    .put("duration", share.end - share.start);
            share.tally.write(out);
            out.end();
            all.remove();
        }
    }

    private Share shareOf(QueueRow queue, ThreadRow thread) {
        Share fresh = new Share(queue, thread, tickStart, tickEnd);
        Share known = pending.putIfAbsent(fresh, fresh);
        thread.usedQueue = true;
        return known != null ? known : fresh;
    }

    private static final class Share {
        final QueueRow queue;
        final ThreadRow thread;
        final Tally tally = new Tally();
        long start;
        long end;

        Share(QueueRow queue, ThreadRow thread, long start, long end) {
            this.queue = queue;
            this.thread = thread;
            this.start = start;
            this.end = end;
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Share && ((Share) other).queue == queue && ((Share) other).thread == thread;
        }

        @Override
        public int hashCode() {
            return queue.id * 8191 + Long.hashCode(thread.id);
        }
    }
}
