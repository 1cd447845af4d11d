package dev.qtrace.agent.record.plain;

import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.plain.PlainCall;
import dev.qtrace.agent.probe.plain.WatchedCollection;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.PlainKind;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.Details;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The plain collections that are recorded as queues. There are few, since probes compare with each of them. */
public final class PlainQueues {
    private static final int MOST = 16;

    /** One that has not risen for this long gives its place to one that has. */
    private static final long REPLACEABLE_AFTER = 2 * Nanos.SECOND;

    private static final int TICKS_BETWEEN_LOOKS = 8;

    private final Trace trace;
    private final Candidates candidates = new Candidates();
    private final List<PlainQueue> queues = new ArrayList<>();
    private final Budget ids = new Budget(4 * MOST, 1);
    private long ticks;

    public PlainQueues(Trace trace) {
        this.trace = trace;
    }

    /** Records a collection from now on, if there is room. Null if there is none, or if it is no plain collection. */
    public @Nullable RecordedQueue watch(Object collection, long now) {
        PlainKind kind = PlainKind.of(collection);
        PlainQueue known = Items.find(queues, queue -> queue.watched.get() == collection);
        if (known != null) {
            return known.recorded;
        }
        String className = collection.getClass().getName();
        if (kind == null
                || queues.size() >= MOST
                || trace.settings.exclude.test(className)
                || trace.settings.exclude.test(kind.type.getName())
                || !ids.take()) {
            return null;
        }
        RecordedQueue recorded = trace.addQueue(className, kind.order, now, now);
        PlainQueue queue = new PlainQueue(collection, kind, recorded, now);
        recorded.family = RecordedQueue.simpleName(kind.type.getName());
        recorded.plain = true;
        recorded.depthOnly = true;
        recorded.threads = queue;
        queues.add(queue);
        return recorded;
    }

    /** The collection behind a record; null if it is gone, or the record is of another queue. */
    public static @Nullable Object collectionOf(RecordedQueue recorded) {
        return recorded.threads instanceof PlainQueue ? ((PlainQueue) recorded.threads).watched.get() : null;
    }

    public void update(long now) {
        for (Object collection : candidates.update(now)) {
            if (watch(collection, now) == null && makeRoom(now)) {
                watch(collection, now);
            }
        }
        boolean looksAtAll = ++ticks % TICKS_BETWEEN_LOOKS == 0;
        List<WatchedCollection> sought = new ArrayList<>();
        long shallowest = Integer.MAX_VALUE;
        for (Iterator<PlainQueue> all = queues.iterator(); all.hasNext(); ) {
            PlainQueue queue = all.next();
            if (!queue.update(now)) {
                queue.recorded.retired = true;
                all.remove();
            } else if (looksAtAll || queue.isYoung(now)) {
                sought.add(queue.watched);
                shallowest = Math.min(shallowest, queue.recorded.depth);
            }
        }
        WatchedCollection.watch(sought.toArray(new WatchedCollection[0]), (int) Math.max(shallowest / 2, 1));
    }

    public void write(PlainCall call) throws IOException {
        PlainQueue queue = Items.find(queues, known -> known.watched == call.collection);
        if (queue == null) {
            return;
        }
        queue.note(call);
        if (!trace.out.admits(Ration.DETAIL)) {
            Tracing.LOST_EVENTS.incrementAndGet();
            return;
        }
        Frames frames = new Frames(BaseMethods.stack(call.stack), Frames.MOST);
        String role = call.inserts ? "producer" : "consumer";
        String operation = queue.kind.operationIn(frames.elements, call.inserts ? "add" : "remove");
        Details.beginSite(trace, queue.recorded, trace.threads.of(call.thread), call.time, role, operation)
                .optional("stack", trace.stacks.define(frames))
                .optional("element", call.element)
                .end();
    }

    private boolean makeRoom(long now) {
        if (queues.size() < MOST || ids.available() <= 0) {
            return false;
        }
        PlainQueue stalest = Collections.min(queues, (one, other) -> Long.compare(one.lastRise, other.lastRise));
        if (now - stalest.lastRise < REPLACEABLE_AFTER) {
            return false;
        }
        stalest.recorded.retired = true;
        return queues.remove(stalest);
    }
}
