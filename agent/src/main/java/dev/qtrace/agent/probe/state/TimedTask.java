package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import dev.qtrace.agent.probe.jvm.Cold;

/** A sampled task, from when a worker takes it until that worker asks the queue for another. The recorder sets how many. */
public final class TimedTask extends Event {
    public final QueueUse use;
    public final long start = Tracing.now();
    public final int weight;

    /** 0 if unknown. */
    public final long queuedNanos;

    @WrittenBy(Writer.ITS_THREAD)
    public long duration;

    private TimedTask(QueueUse use) {
        this.use = use;
        weight = use.queue.taskStride;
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
    public void finish() {
        use.task = null;
        duration = Tracing.now() - start;
        offer();
    }
}
