package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.Wakes;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes who woke whom as {@code wake} records, the most frequent first. */
public final class WakeCounts {
    private static final long PERIOD = Nanos.SECOND;

    /** In a pool of 200, each of many threads wakes each of many. The first of those pairs show that. */
    private static final int MOST_IN_A_PERIOD = 32;

    private final Trace trace;
    private final QueueReaders readers;
    private final Blockers blockers;
    private long last;

    public WakeCounts(Trace trace, QueueReaders readers, Blockers blockers) {
        this.trace = trace;
        this.readers = readers;
        this.blockers = blockers;
    }

    public void update(long now, boolean finishing) throws IOException {
        if (now - last < PERIOD && !finishing) {
            return;
        }
        List<Wakes> all = new ArrayList<>();
        Wakes.collect(all);
        all.sort(new MostFrequentFirst());
        int room = MOST_IN_A_PERIOD;
        for (Wakes wakes : all) {
            QueueReader reader = readers.find(wakes.queue);
            RecordedQueue queue = reader == null ? null : reader.recorded;
            RecordedBlocker blocker =
                    wakes.queue != null ? null : blockers.released(wakes.className, wakes.hash, wakes.waiter);
            if ((queue != null || blocker != null) && room > 0 && write(wakes, queue, blocker, now)) {
                room--;
            } else if (wakes.waiter != 0 || blocker != null) {
                // A notify of a monitor on which nobody was ever seen to wait may have woken nobody.
                Wakes.LOST.addAndGet(wakes.total);
            }
        }
        last = now;
    }

    private boolean write(Wakes wakes, @Nullable RecordedQueue queue, @Nullable RecordedBlocker blocker, long now)
            throws IOException {

        if (!trace.out.admits(Ration.DETAIL)) {
            return false;
        }
        long waker = trace.threads.define(wakes.waker);
        if (waker == 0) {
            return false;
        }
        trace.out
                .begin("wake")
                .put("wokenBy", waker)
                .optional("thread", trace.threads.define(wakes.waiter))
                .optional("queue", queue == null ? 0 : queue.define(trace))
                .optional("blocker", blocker == null ? 0 : blocker.define(trace))
                .put("start", last)
                .put("duration", now - last)
                .put("count", wakes.total)
                .end();
        return true;
    }

    private static final class MostFrequentFirst implements Comparator<Wakes> {
        @Override
        public int compare(Wakes first, Wakes second) {
            return Integer.compare(second.total, first.total);
        }
    }
}
