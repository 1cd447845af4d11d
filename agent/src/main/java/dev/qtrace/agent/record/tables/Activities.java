package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Each thread's share of each queue's counts, until it is written as an {@code activity} record. */
public final class Activities {
    private static final long BUSY_LENGTH = 400 * Nanos.MILLISECOND;
    private static final long QUIET_LENGTH = 2 * Nanos.SECOND;

    /** With many threads or queues, shares are written less often, at about 500 a second. */
    private static final long NANOS_PER_ACTIVITY = 2 * Nanos.MILLISECOND;

    private static final long LONGEST = 30 * Nanos.SECOND;
    private static final int MOST_PENDING = 24_000;

    /** Oldest first, which is the order in which the bandwidth serves them. */
    private final Map<Share, Share> pending = new LinkedHashMap<>();

    private long tickStart;
    private long tickEnd;

    public void startTick(long now) {
        tickStart = tickEnd;
        tickEnd = now;
    }

    /** Adds counts to the queue's tick and to the thread's share. */
    public void add(RecordedQueue queue, RecordedThread thread, long[] counts) {
        Share activity = activityOf(queue, thread);
        queue.tick.add(counts);
        if (queue.ring != null) {
            queue.ring.add(thread, counts[Counts.WAIT_NANOS + WaitReason.EMPTY]);
        }
        boolean hadEvents = activity.pending.hasEvents();
        long before = activity.pending.sum(0, Counts.WAIT_NANOS);
        activity.pending.add(counts);
        if (activity.pending.sum(0, Counts.WAIT_NANOS) > before) {
            activity.start = hadEvents ? activity.start : tickStart;
            activity.end = tickEnd;
        }
    }

    /** The same for time in a wait that has not ended. */
    public void addWaiting(RecordedQueue queue, RecordedThread thread, int reason, long nanos) {
        queue.tick.counts[Counts.WAIT_NANOS + reason] += nanos;
        if (queue.ring != null && reason == WaitReason.EMPTY) {
            queue.ring.add(thread, nanos);
        }
        Share activity = activityOf(queue, thread);
        activity.pending.counts[Counts.WAIT_NANOS + reason] += nanos;
        activity.end = activity.pending.hasEvents() ? activity.end : tickEnd;
    }

    void writeDue(Trace trace, long now, boolean finishing) throws IOException {
        TraceWriter out = trace.out;
        long busyLength = Math.max(BUSY_LENGTH, Math.min(pending.size() * NANOS_PER_ACTIVITY, LONGEST));
        for (Iterator<Share> all = pending.values().iterator(); all.hasNext(); ) {
            Share activity = all.next();
            long age = now - activity.start;
            boolean over = finishing || activity.queue.retired || activity.thread.endedAt != RecordedThread.ALIVE;
            if (pending.size() > MOST_PENDING) {
                out.insist(Ration.ACTIVITIES);
            } else if (over || (age >= busyLength && activity.pending.showsWork(age))) {
                if (!out.admits(Ration.ACTIVITIES)) {
                    return;
                }
            } else if (age < Math.max(QUIET_LENGTH, busyLength)
                    || !activity.pending.hasEvents()
                    || !out.admits(Ration.IDLE)) {
                continue;
            }
            trace.begin("activity", activity.queue)
                    .put("thread", activity.thread.define(out))
                    .span(activity.start, activity.end - activity.start);
            activity.pending.write(out).end();
            all.remove();
        }
    }

    private Share activityOf(RecordedQueue queue, RecordedThread thread) {
        Share fresh = new Share(queue, thread);
        Share known = pending.putIfAbsent(fresh, fresh);
        thread.usedQueue = true;
        return known != null ? known : fresh;
    }

    private final class Share {
        final RecordedQueue queue;
        final RecordedThread thread;
        final PendingCounts pending = new PendingCounts();
        long start = tickStart;
        long end = tickEnd;

        Share(RecordedQueue queue, RecordedThread thread) {
            this.queue = queue;
            this.thread = thread;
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
