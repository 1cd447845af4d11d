package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes how late the next task of each timer and scheduled pool is. It reads their heaps without their locks. */
public final class Timers {
    private static final long LATE = 200 * Nanos.MILLISECOND;
    private static final long LONGEST_GAP = Nanos.SECOND;
    private static final String SCHEDULED = "java.util.concurrent.ScheduledThreadPoolExecutor$";

    private final Trace trace;
    private final QueueReaders readers;
    private final Blockers blockers;

    private long nextLook;

    public Timers(Trace trace, QueueReaders readers, Blockers blockers) {
        this.trace = trace;
        this.readers = readers;
        this.blockers = blockers;
    }

    public void update(List<Thread> threads, long now, boolean finishing) throws IOException {
        if (now < nextLook && !finishing) {
            return;
        }
        long least = Long.MAX_VALUE;
        for (Thread thread : threads) {
            if (JdkField.TIMER_QUEUE.isIn(thread)) {
                least = Math.min(least, lookAtTimer(thread, now));
            }
        }
        for (QueueReader reader : readers.all()) {
            if (reader.state.type.name.startsWith(SCHEDULED) && !reader.state.excluded && !reader.folded) {
                least = Math.min(least, lookAtPool(reader, now));
            }
        }
        // Lateness that has lasted long is no news, but another timer's may be.
        nextLook = now + (least == Long.MAX_VALUE ? LATE : Math.max(LATE, Math.min(least / 10, LONGEST_GAP)));
    }

    /** Returns the lateness, or the largest long if there is none. */
    private long lookAtTimer(Thread thread, long now) throws IOException {
        Object queue = JdkField.TIMER_QUEUE.of(thread);
        Object task = element(JdkField.TIMER_HEAP.of(queue), 1);
        if (queue == null || task == null || !JdkField.TIMER_TASK_DUE.isIn(task)) {
            return Long.MAX_VALUE;
        }
        long late = (System.currentTimeMillis() - JdkField.TIMER_TASK_DUE.longOf(task)) * Nanos.MILLISECOND;
        if (late < LATE || !trace.out.admits(Ration.DETAIL)) {
            return Long.MAX_VALUE;
        }
        RecordedBlocker timer = blockers.ofState("timer", queue, Frames.NONE);
        if (timer != null) {
            begin(now, late, task.getClass().getName())
                    .put("blocker", timer.define(trace))
                    .put("thread", trace.threads.of(thread).define(trace.out))
                    .end();
        }
        return late;
    }

    private long lookAtPool(QueueReader reader, long now) throws IOException {
        Object queue = reader.state.get();
        Object task = element(queue == null ? null : reader.state.type.field(queue, "queue"), 0);
        JdkField due = JdkField.SCHEDULED_TASK_DUE;
        long late = due.isIn(task) ? System.nanoTime() - due.longOf(task) : 0;
        if (task == null || late < LATE || !trace.out.admits(Ration.DETAIL)) {
            return Long.MAX_VALUE;
        }
        begin(now, late, JdkInternals.taskClass(task))
                .put("queue", readers.recordedOf(reader, now).define(trace))
                .end();
        return late;
    }

    private TraceWriter begin(long now, long late, String task) throws IOException {
        return trace.out.begin("late").put("time", now).put("duration", late).put("task", task);
    }

    private static @Nullable Object element(@Nullable Object array, int index) {
        return array instanceof Object[] && ((Object[]) array).length > index ? ((Object[]) array)[index] : null;
    }
}
