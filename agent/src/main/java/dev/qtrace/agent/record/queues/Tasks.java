package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.state.InsertTimes;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.TaskRun;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;

/**
 * Decides how many of one queue's tasks are timed, and which of those are written as {@code task} records.
 *
 * <p>Tasks fall into three groups: those that ran long, those that were queued long, and the rest. All of the first are
 * written, up to about 16 in a tick of the second, and about one in a tick of the third. A task that is left out adds its weight
 * to the next of its group that is written, so each group keeps its share.
 */
final class Tasks {
    /** About 2,500 a second. Timing a task costs the application about 200 ns. */
    private static final int TIMED_IN_A_TICK = 128;

    static final int CREDIT = 8 * TIMED_IN_A_TICK;

    /** A task is slow at four times the usual duration, so never under 20 ms. */
    private static final long LEAST_USUAL = 5 * Nanos.MILLISECOND;

    /** A queue's times of insert take 16 KB. */
    private static final int MOST_QUEUES = 256;

    private final long[] unwritten = new long[3];
    private double inATick;

    /** Follows the median duration, by a small step towards each task's. */
    private long usual = LEAST_USUAL;

    /** Called in each tick, with the number of tasks that came or went in it. The credit bounds a sudden flood. */
    void pace(Trace trace, QueueState queue, long moved) {
        queue.taskStride = stride(moved);
        queue.taskCredit = CREDIT;
        if (queue.taskStride > 1 || queue.type.family.order != Family.Order.FIFO || !queue.hasDepthField) {
            queue.insertTimes = null;
        } else if (queue.insertTimes == null && trace.queues.size() <= MOST_QUEUES) {
            queue.insertTimes = new InsertTimes();
        }
    }

    /** Takes in a tick's number of tasks, and returns every how many are to be timed. */
    int stride(long moved) {
        inATick += (moved - inATick) / 16;
        return 1 + (int) (inATick / TIMED_IN_A_TICK);
    }

    void write(Trace trace, RecordedQueue recorded, TaskRun task) throws IOException {
        int group = task.duration > 4 * usual ? 0 : task.queuedNanos > 4 * usual ? 1 : 2;
        double[] leastWeight = {0, inATick / 16, inATick};
        usual = Math.max(usual + (task.duration > usual ? usual : -usual) / 256, LEAST_USUAL);
        unwritten[group] += task.weight;
        if (unwritten[group] >= (long) leastWeight[group] && trace.out.admits(Ration.DETAIL)) {
            trace.begin("task", recorded)
                    .put("thread", trace.threads.of(task.thread).define(trace.out))
                    .put("start", task.start)
                    .optional("queuedNanos", task.queuedNanos)
                    .put("duration", task.duration)
                    .put("weight", unwritten[group])
                    .end();
            unwritten[group] = 0;
        }
    }
}
