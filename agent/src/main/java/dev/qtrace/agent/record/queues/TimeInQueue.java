package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.TimedElement;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Decides which elements are timed, and writes how long they stayed, and the age of each queue's oldest.
 *
 * <p>A sample of the inserts would seldom hit the rare element that a priority queue starves. But such elements gather in the
 * leaves of its heap. So the recorder also picks a leaf from the array, and another whenever that one has left, until it has
 * one that stays. A picked element has weight 0, and its age counts from the picking.
 */
public final class TimeInQueue {
    private static final int TIMED_IN_A_TICK = 3;
    private static final long OLD = 500 * Nanos.MILLISECOND;

    /** In a queue that has not changed for this long, the last {@code oldest} record says all. */
    private static final long AT_REST = 5 * Nanos.SECOND;

    /** A longer array takes too long to search each second. */
    private static final int MOST_SLOTS = 1 << 16;

    private final Trace trace;
    private final QueueReaders readers;
    private final Budget armings = new Budget(200, 100);
    private List<Sample> live = new ArrayList<>();
    private final List<TimedElement> fresh = new ArrayList<>();
    private long nextOldest;

    public TimeInQueue(Trace trace, QueueReaders readers) {
        this.trace = trace;
        this.readers = readers;
    }

    public void placed(TimedElement timed) {
        fresh.add(timed);
    }

    public void update(long now, boolean finishing) throws IOException {
        weighFresh();
        List<Sample> staying = new ArrayList<>();
        for (Sample sample : live) {
            if (!settle(sample, now, finishing)) {
                staying.add(sample);
            }
        }
        live = staying;
        if (now >= nextOldest) {
            nextOldest = now + Nanos.SECOND;
            writeOldest(now);
        }

        List<QueueReader> candidates = new ArrayList<>();
        for (QueueReader reader : readers.all()) {
            if (reader.recentInserts > 0 && reader.counted && !reader.folded && TimedElement.suits(reader.state)) {
                if (isTimeFor(reader, now)) {
                    candidates.add(reader);
                }
                pickLeaf(reader);
            }
        }
        int first = ThreadLocalRandom.current().nextInt(Math.max(candidates.size(), 1));
        for (int index = 0; index < candidates.size() && armings.take(); index++) {
            arm(candidates.get((first + index) % candidates.size()));
        }
    }

    /** The timed elements that a queue got in one tick share the inserts since its last timed element. */
    private void weighFresh() {
        Map<QueueState, Integer> perQueue = new HashMap<>();
        for (TimedElement timed : fresh) {
            if (timed.end != TimedElement.CANCELLED) {
                perQueue.merge(timed.queue, 1, Integer::sum);
            }
        }
        for (TimedElement timed : fresh) {
            QueueReader reader = readers.find(timed.queue);
            int sharing = perQueue.getOrDefault(timed.queue, 0);
            if (reader == null || sharing == 0) {
                timed.finish(TimedElement.CANCELLED);
                continue;
            }
            long weight = timed.early ? 1 : Math.max(reader.untimedInserts / sharing, 1);
            reader.untimedInserts -= Math.min(weight, reader.untimedInserts);
            perQueue.put(timed.queue, Math.max(sharing - 1, 1));
            live.add(new Sample(timed, reader, weight));
        }
        fresh.clear();
    }

    /** Returns true when there is no more to do for it. */
    private boolean settle(Sample sample, long now, boolean finishing) throws IOException {
        TimedElement timed = sample.timed;
        RecordedQueue recorded = sample.reader.recorded;
        if (timed.end == TimedElement.QUEUED) {
            // Cleared, or removed by a search: it will never be seen to leave.
            boolean gone = timed.element.get() == null || (recorded != null && recorded.depth == 0 && !timed.outside);
            sample.ticksGone = gone ? sample.ticksGone + 1 : 0;
            if (gone) {
                timed.mayHaveLeft = true;
            }
            if (sample.ticksGone > 2 || sample.reader.goneAt != QueueReader.NEVER) {
                timed.finish(TimedElement.CANCELLED);
            }
        }
        long end = timed.end;
        boolean open = end == TimedElement.QUEUED;
        if (end == TimedElement.CANCELLED
                || (sample.weight == 0 && (!open || finishing))
                || timed.queue.excluded
                || (open && finishing && (timed.outside || sample.ticksGone > 0))) {
            return true;
        }
        if (recorded == null || (open && !finishing)) {
            return false;
        }
        if ((!sample.reader.folded || recorded.folded <= 100) && trace.out.admits(Ration.DETAIL)) {
            trace.begin("timeInQueue", recorded)
                    .span(timed.start, Math.max((open ? now : end) - timed.start, 0))
                    .put("weight", sample.weight)
                    .flag("open", open)
                    .end();
        }
        return true;
    }

    private void pickLeaf(QueueReader reader) {
        @Nullable Object[] heap = heapOf(reader.state);
        int depth = Math.min(reader.state.depth(), heap.length);
        if (depth > 0 && (reader.picked == null || reader.picked.end != TimedElement.QUEUED)) {
            Object leaf = heap[depth - 1 - ThreadLocalRandom.current().nextInt((depth + 1) / 2)];
            reader.picked = leaf == null ? null : TimedElement.follow(reader.state, leaf);
            if (reader.picked != null) {
                // It may have been taken between the look at the array and now.
                reader.picked.mayHaveLeft = true;
                live.add(new Sample(reader.picked, reader, 0));
            }
        }
    }

    /** A priority queue's array, read without its lock. Empty for any other queue, or if it is too long. */
    private static @Nullable Object[] heapOf(QueueState state) {
        Object queue = state.type.family.order == Family.Order.PRIORITY ? state.get() : null;
        Object heap = queue == null ? null : state.type.heap(queue);
        return heap instanceof Object[] && ((Object[]) heap).length <= MOST_SLOTS ? (Object[]) heap : new Object[0];
    }

    /** The samples are in the order of their placing, so a queue's first is its oldest. A delay queue's are meant to stay. */
    private void writeOldest(long now) throws IOException {
        Set<QueueReader> written = new HashSet<>();
        for (Sample sample : live) {
            TimedElement timed = sample.timed;
            QueueReader reader = sample.reader;
            RecordedQueue recorded = reader.folded || now - reader.lastChange > AT_REST ? null : reader.recorded;
            Object element = timed.outside || now - timed.start < OLD ? null : timed.element.get();
            if (recorded == null || element == null || recorded.order == Family.Order.DELAY) {
                continue;
            }
            if (isQueued(timed, element) && written.add(reader) && trace.out.admits(Ration.DETAIL)) {
                trace.begin("oldest", recorded)
                        .put("time", now)
                        .put("duration", Math.max(now - timed.start, 0))
                        .put("element", JdkInternals.taskClass(element))
                        .end();
            }
        }
    }

    /** Only a heap's array can settle a doubt. An element that is not found there is given up. */
    private static boolean isQueued(TimedElement timed, Object element) {
        if (!timed.mayHaveLeft || Items.any(Arrays.asList(heapOf(timed.queue)), slot -> slot == element)) {
            return true;
        }
        if (timed.queue.type.family.order == Family.Order.PRIORITY) {
            timed.finish(TimedElement.CANCELLED);
        }
        return false;
    }

    /** In a slow queue, timed elements are spread over the time that the oldest has been there, so that they do not run out. */
    private static boolean isTimeFor(QueueReader reader, long now) {
        TimedElement[] timedElements = reader.state.timedElements;
        return timedElements == null
                || (timedElements.length < TimedElement.MOST_LIVE
                        && now - timedElements[timedElements.length - 1].start
                                >= (now - timedElements[0].start) / (TimedElement.MOST_LIVE / 2));
    }

    private static void arm(QueueReader reader) {
        int timedElements = reader.state.timedElements == null ? TIMED_IN_A_TICK : 1;
        long perProducer = reader.recentInserts / Math.max(reader.state.producers, 1);
        long spacing = Long.highestOneBit(Math.max(perProducer / timedElements, 1));
        TimedElement.arm(
                reader.state,
                timedElements,
                spacing,
                ThreadLocalRandom.current().nextLong());
    }

    private static final class Sample {
        final TimedElement timed;
        final QueueReader reader;
        final long weight;
        int ticksGone;

        Sample(TimedElement timed, QueueReader reader, long weight) {
            this.timed = timed;
            this.reader = reader;
            this.weight = weight;
        }
    }
}
