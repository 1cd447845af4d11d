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
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes who woke whom as {@code wake} records, the most frequent first. */
public final class WakeCounts {
    private static final long PERIOD = Nanos.SECOND;

    /** In a pool of 200, each of many threads wakes each of many. The first of those pairs show that. */
    private static final int MOST_IN_A_PERIOD = 32;

    private long last;

    public void update(Trace trace, QueueReaders readers, Blockers blockers, long now, boolean finishing)
            throws IOException {
        if (now - last < PERIOD && !finishing) {
            return;
        }
        List<Wakes> all = new ArrayList<>();
        Wakes.collect(all);
        Collections.sort(all);
        int room = MOST_IN_A_PERIOD;
        for (Wakes wakes : all) {
            QueueReader reader = readers.find(wakes.queue);
            RecordedQueue queue = reader == null ? null : reader.recorded;
            RecordedBlocker blocker =
                    wakes.queue != null ? null : blockers.released(wakes.className, wakes.hash, wakes.waiter);
            if ((queue != null || blocker != null) && room > 0 && write(trace, wakes, queue, blocker, now)) {
                room--;
            } else if (wakes.waiter != 0 || blocker != null) {
                // A notify of a monitor on which nobody was ever seen to wait may have woken nobody.
                Wakes.LOST.addAndGet(wakes.total);
            }
        }
        last = now;
    }

    private boolean write(
            Trace trace, Wakes wakes, @Nullable RecordedQueue queue, @Nullable RecordedBlocker blocker, long now)
            throws IOException {

        long waker = trace.out.admits(Ration.DETAIL) ? trace.threads.define(wakes.waker) : 0;
        if (waker == 0) {
            return false;
        }
        trace.out
                .begin("wake")
                .put("wokenBy", waker)
                .optional("thread", trace.threads.define(wakes.waiter))
                .optional("queue", queue == null ? 0 : queue.define(trace))
                .optional("blocker", blocker == null ? 0 : blocker.define(trace))
                .span(last, now - last)
                .put("count", wakes.total)
                .end();
        return true;
    }
}
