package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.TimedElement;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decides which elements are timed, and writes how long they stayed. */
public final class TimeInQueue {
    private static final int TIMED_IN_A_TICK = 3;

    private final Trace trace;
    private final QueueReaders readers;
    private final Budget armings = new Budget(200, 100);
    private final List<Sample> live = new ArrayList<>();
    private final List<TimedElement> fresh = new ArrayList<>();
    private long random = System.nanoTime() | 1;

    public TimeInQueue(Trace trace, QueueReaders readers) {
        this.trace = trace;
        this.readers = readers;
    }

    public void placed(TimedElement timed) {
        fresh.add(timed);
    }

    public void update(long now, long elapsed, boolean finishing) throws IOException {
        weighFresh();
        List<Sample> staying = new ArrayList<>();
        for (Sample sample : live) {
            if (!settle(sample, now, finishing)) {
                staying.add(sample);
            }
        }
        live.clear();
        live.addAll(staying);
        armings.refill(elapsed);
        List<QueueReader> candidates = new ArrayList<>();
        for (QueueReader reader : readers.all()) {
            if (reader.recentInserts > 0
                    && !reader.folded
                    && TimedElement.suits(reader.state)
                    && isTimeFor(reader, now)) {
                candidates.add(reader);
            }
        }
        int first = (int) ((nextRandom() >>> 33) % Math.max(candidates.size(), 1));
        for (int index = 0; index < candidates.size() && armings.take(); index++) {
            arm(candidates.get((first + index) % candidates.size()));
        }
    }

    /** The timed elements that a queue got in one tick share the inserts since its last timed element. */
    private void weighFresh() {
        Map<QueueState, Integer> perQueue = new HashMap<>();
        for (TimedElement timed : fresh) {
            if (timed.end != TimedElement.CANCELLED) {
                perQueue.put(timed.queue, perQueue.getOrDefault(timed.queue, 0) + 1);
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
            boolean gone = timed.isCollected() || (recorded != null && recorded.depth == 0 && !timed.outside);
            sample.ticksGone = gone ? sample.ticksGone + 1 : 0;
            if (sample.ticksGone > 2 || sample.reader.goneAt != QueueReader.NEVER) {
                timed.finish(TimedElement.CANCELLED);
            }
        }
        long end = timed.end;
        boolean open = end == TimedElement.QUEUED;
        if (end == TimedElement.CANCELLED
                || timed.queue.excluded
                || (open && finishing && (timed.outside || sample.ticksGone > 0))) {
            return true;
        }
        if (recorded == null || (open && !finishing)) {
            return false;
        }
        if ((!sample.reader.folded || recorded.folded <= 100) && trace.out.admits(Ration.DETAIL)) {
            int queue = recorded.define(trace);
            trace.out
                    .begin("timeInQueue")
                    .put("queue", queue)
                    .put("start", timed.start)
                    .put("duration", Math.max((open ? now : end) - timed.start, 0))
                    .put("weight", sample.weight)
                    .flag("open", open)
                    .end();
        }
        return true;
    }

    /** In a slow queue, timed elements are spread over the time that the oldest has been there, so that they do not run out. */
    private static boolean isTimeFor(QueueReader reader, long now) {
        TimedElement[] timedElements = reader.state.timedElements;
        return timedElements == null
                || (timedElements.length < TimedElement.MOST_LIVE
                        && now - timedElements[timedElements.length - 1].start
                                >= (now - timedElements[0].start) / (TimedElement.MOST_LIVE / 2));
    }

    private void arm(QueueReader reader) {
        int timedElements = reader.state.timedElements == null ? TIMED_IN_A_TICK : 1;
        long perProducer = reader.recentInserts / Math.max(reader.state.producers, 1);
        TimedElement.arm(
                reader.state,
                timedElements,
                Long.highestOneBit(Math.max(perProducer / timedElements, 1)),
                nextRandom() >>> 16);
    }

    private long nextRandom() {
        random ^= random << 13;
        random ^= random >>> 7;
        random ^= random << 17;
        return random;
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
