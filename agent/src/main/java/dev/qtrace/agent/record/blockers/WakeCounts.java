package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.Wakes;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedResource;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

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
        all.sort((one, other) -> Integer.compare(other.total, one.total));
        int room = MOST_IN_A_PERIOD;
        for (Wakes wakes : all) {
            QueueReader reader = readers.find(wakes.queue);
            RecordedResource on = wakes.queue == null
                    ? blockers.released(wakes.className, wakes.hash, wakes.waiter)
                    : reader == null ? null : reader.recorded;
            long waker =
                    on != null && room > 0 && trace.out.admits(Ration.DETAIL) ? trace.threads.define(wakes.waker) : 0;
            if (on != null && waker != 0) {
                room--;
                trace.begin("wake", on)
                        .put("wokenBy", waker)
                        .optional("thread", trace.threads.define(wakes.waiter))
                        .span(last, now - last)
                        .put("count", wakes.total)
                        .end();
            } else if (wakes.waiter != 0 || on instanceof RecordedBlocker) {
                // A notify of a monitor on which nobody was ever seen to wait may have woken nobody.
                Wakes.LOST.addAndGet(wakes.total);
            }
        }
        last = now;
    }
}
