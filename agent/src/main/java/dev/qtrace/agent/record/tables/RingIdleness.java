package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.WaitReason;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;

/**
 * Every consumer of a Disruptor reads every element, so one can wait while the ring is full: for an earlier handler, or
 * for room that a slower one holds. The ring was empty only for as long as they all waited, and only that goes into its
 * intervals. Each thread's own share keeps the whole of its waiting.
 */
public final class RingIdleness {
    public int consumers;

    private final Map<RecordedThread, Long> waited = new HashMap<>();

    void add(RecordedThread thread, long nanos) {
        if (nanos > 0) {
            waited.merge(thread, nanos, Long::sum);
        }
    }

    /** Corrects the tick that ends. */
    void settle(RecordedQueue ring) {
        if (consumers > 1 && ring.depth > 0) {
            long shortest = waited.size() < consumers ? 0 : Collections.min(waited.values());
            ring.tick.counts[Counts.WAIT_NANOS + WaitReason.EMPTY] = shortest * waited.size();
            if (ring.waiting[WaitReason.EMPTY] < consumers) {
                ring.waiting[WaitReason.EMPTY] = 0;
            }
        }
        waited.clear();
    }
}
