package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Budget;
import dev.qtrace.agent.probe.Mark;
import dev.qtrace.agent.probe.QueueState;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Decides which elements are marked, and writes how long they stayed. */
final class TimeInQueue {
    private static final int MARKS_IN_A_TICK = 3;

    private final Trace trace;
    private final Ledgers ledgers;
    private final Budget armings = new Budget(200, 100);
    private final List<Sample> live = new ArrayList<>();
    private final List<Mark> fresh = new ArrayList<>();
    private long random = System.nanoTime() | 1;

    TimeInQueue(Trace trace, Ledgers ledgers) {
        this.trace = trace;
        this.ledgers = ledgers;
    }

    void placed(Mark mark) {
        fresh.add(mark);
    }

    void update(long now, long elapsed, boolean finishing) throws IOException {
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
        List<QueueLedger> candidates = new ArrayList<>();
        for (QueueLedger ledger : ledgers.all()) {
            if (ledger.recentInserts > 0 && !ledger.folded && Mark.suits(ledger.state) && isTimeFor(ledger, now)) {
                candidates.add(ledger);
            }
        }
        int first = (int) ((nextRandom() >>> 33) % Math.max(candidates.size(), 1));
        for (int index = 0; index < candidates.size() && armings.take(); index++) {
            arm(candidates.get((first + index) % candidates.size()));
        }
    }

    /** The marks that a queue got in one tick share the inserts since its last mark. */
    private void weighFresh() {
        Map<QueueState, Integer> perQueue = new HashMap<>();
        for (Mark mark : fresh) {
            if (mark.end != Mark.CANCELLED) {
                perQueue.put(mark.queue, perQueue.getOrDefault(mark.queue, 0) + 1);
            }
        }
        for (Mark mark : fresh) {
            QueueLedger ledger = ledgers.find(mark.queue);
            int sharing = perQueue.getOrDefault(mark.queue, 0);
            if (ledger == null || sharing == 0) {
                mark.finish(Mark.CANCELLED);
                continue;
            }
            long weight = mark.early ? 1 : Math.max(ledger.unmarkedInserts / sharing, 1);
            ledger.unmarkedInserts -= Math.min(weight, ledger.unmarkedInserts);
            perQueue.put(mark.queue, Math.max(sharing - 1, 1));
            live.add(new Sample(mark, ledger, weight));
        }
        fresh.clear();
    }

    /** Returns true when there is no more to do for it. */
    private boolean settle(Sample sample, long now, boolean finishing) throws IOException {
        Mark mark = sample.mark;
        QueueRow row = sample.ledger.row;
        if (mark.end == Mark.QUEUED) {
            // Cleared, or removed by a search: it will never be seen to leave.
            boolean gone = mark.isCollected() || (row != null && row.depth == 0 && !mark.outside);
            sample.ticksGone = gone ? sample.ticksGone + 1 : 0;
            if (sample.ticksGone > 2 || sample.ledger.goneAt != QueueLedger.NEVER) {
                mark.finish(Mark.CANCELLED);
            }
        }
        long end = mark.end;
        boolean open = end == Mark.QUEUED;
        if (end == Mark.CANCELLED
                || mark.queue.excluded
                || (open && finishing && (mark.outside || sample.ticksGone > 0))) {
            return true;
        }
        if (row == null || (open && !finishing)) {
            return false;
        }
        if ((!sample.ledger.folded || row.folded <= 100) && trace.out.admits(Ration.DETAIL)) {
            int queue = row.define(trace);
            trace.out
                    .begin("timeInQueue")
                    .put("queue", queue)
                    .put("start", mark.start)
                    .put("duration", Math.max((open ? now : end) - mark.start, 0))
                    .put("weight", sample.weight)
                    .flag("open", open)
                    .end();
        }
        return true;
    }

    /** In a slow queue, marks are spread over the time that the oldest has been there, so that they do not run out. */
    private static boolean isTimeFor(QueueLedger ledger, long now) {
        Mark[] marks = ledger.state.marks;
        return marks == null
                || (marks.length < Mark.MOST_LIVE
                        && now - marks[marks.length - 1].start >= (now - marks[0].start) / (Mark.MOST_LIVE / 2));
    }

    private void arm(QueueLedger ledger) {
        int marks = ledger.state.marks == null ? MARKS_IN_A_TICK : 1;
        long perProducer = ledger.recentInserts / Math.max(ledger.state.producers, 1);
        Mark.arm(ledger.state, marks, Long.highestOneBit(Math.max(perProducer / marks, 1)), nextRandom() >>> 16);
    }

    private long nextRandom() {
        random ^= random << 13;
        random ^= random >>> 7;
        random ^= random << 17;
        return random;
    }

    private static final class Sample {
        final Mark mark;
        final QueueLedger ledger;
        final long weight;
        int ticksGone;

        Sample(Mark mark, QueueLedger ledger, long weight) {
            this.mark = mark;
            this.ledger = ledger;
            this.weight = weight;
        }
    }
}
