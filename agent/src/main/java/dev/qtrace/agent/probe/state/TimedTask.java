package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.jvm.Cold;

/** A sampled task, from when a worker takes it until that worker asks the queue for another. The recorder sets how many. */
public final class TimedTask extends TaskRun {
    public final QueueUse use;

    private TimedTask(QueueUse use) {
        super(use.thread, use.queue.taskStride);
        this.use = use;
        InsertTimes times = use.queue.insertTimes;
        long inserted = times == null ? 0 : times.ofElementAheadOf(use.queue.depth());
        queuedNanos = inserted == 0 ? 0 : Math.max(start - inserted, 1);
    }

    /** A thread that takes no more often than it is refused only discards the oldest task, to make room for its own. */
    public static void taken(QueueUse use) {
        long taken = use.counts[Counts.DEQUEUED];
        boolean works = taken > use.counts[Counts.FAILED_OFFERS] && (use.attention & QueueUse.ROVING) == 0;
        if (works && use.queue.taskCredit > 0 && taken % use.queue.taskStride == 0 && !Heap.isFull()) {
            use.queue.taskCredit--;
            use.task = new TimedTask(use);
        }
    }

    @Cold
    @Override
    public void finish() {
        use.task = null;
        super.finish();
    }
}
