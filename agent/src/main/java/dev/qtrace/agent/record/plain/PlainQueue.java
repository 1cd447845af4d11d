package dev.qtrace.agent.record.plain;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.plain.Growth;
import dev.qtrace.agent.probe.plain.PlainCall;
import dev.qtrace.agent.probe.plain.WatchedCollection;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.PlainKind;
import dev.qtrace.agent.record.jvm.RecentThreads;
import dev.qtrace.agent.record.jvm.ThreadLists;
import dev.qtrace.agent.record.tables.QueueThreads;
import dev.qtrace.agent.record.tables.RecordedQueue;
import java.util.List;

/** One watched collection: its depth, its threads, and how closely it is worth looking at. */
final class PlainQueue implements QueueThreads {
    private static final int MOST_THREADS = 32;

    /** While it is this young every call is seen. Later, probes look for it only in a tick now and then. */
    private static final long YOUTH = 10 * Nanos.SECOND;

    private static final long YOUNG_SAMPLE_PERIOD = 400 * Nanos.MILLISECOND;
    private static final long OLD_SAMPLE_PERIOD = 5 * Nanos.SECOND;
    private static final long DROPPED_WHEN_SHALLOW = 10 * Nanos.SECOND;
    private static final long DROPPED_WHEN_STILL = 120 * Nanos.SECOND;

    final WatchedCollection watched;
    final PlainKind kind;
    final RecordedQueue recorded;

    /** When it last reached a new height. */
    long lastRise;

    private final RecentThreads producers = new RecentThreads();
    private final RecentThreads consumers = new RecentThreads();
    private final long since;
    private long height;
    private long lastChange;
    private long lastDeep;
    private long nextSample;

    PlainQueue(Object collection, PlainKind kind, RecordedQueue recorded, long now) {
        watched = new WatchedCollection(collection);
        this.kind = kind;
        this.recorded = recorded;
        since = now;
        lastRise = now;
        lastChange = now;
        lastDeep = now;
        height = kind.sizeOf(collection);
        recorded.depth = height;
    }

    /** Returns false once it is gone, or has long been nearly empty or still. */
    boolean update(long now) {
        Object collection = watched.get();
        long depth = collection == null ? 0 : kind.sizeOf(collection);
        recorded.setProbed(Switch.isOpen());
        if (depth != recorded.depth) {
            lastChange = now;
            recorded.moved();
        }
        lastDeep = depth >= Growth.STEP / 2 ? now : lastDeep;
        lastRise = depth > height ? now : lastRise;
        height = Math.max(height, depth);
        recorded.depth = depth;

        if (now >= nextSample) {
            watched.due = Operations.INSERTS | Operations.REMOVES;
            nextSample = now + (isYoung(now) ? YOUNG_SAMPLE_PERIOD : OLD_SAMPLE_PERIOD);
        }
        return collection != null && now - lastDeep < DROPPED_WHEN_SHALLOW && now - lastChange < DROPPED_WHEN_STILL;
    }

    boolean isYoung(long now) {
        return now - since < YOUTH;
    }

    void note(PlainCall call) {
        (call.inserts ? producers : consumers).add(call.thread.id, call.thread, MOST_THREADS);
    }

    @Override
    public void collect(List<Thread> liveConsumers, List<Thread> others) {
        consumers.addLiveTo(liveConsumers);
        producers.addLiveTo(others);
        ThreadLists.removeAll(others, liveConsumers);
    }
}
