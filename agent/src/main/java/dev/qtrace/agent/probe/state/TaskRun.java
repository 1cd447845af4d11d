package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.control.WrittenBy;
import dev.qtrace.agent.probe.control.WrittenBy.Writer;
import dev.qtrace.agent.probe.jvm.Cold;

/** A sampled task, from when a worker begins it until that worker is ready for another. It stands for {@code weight} tasks. */
public class TaskRun extends Event {
    public final ThreadState thread;
    public final int weight;
    public final long start = Tracing.now();

    /** 0 if unknown. */
    @WrittenBy(Writer.ITS_THREAD)
    public long queuedNanos;

    @WrittenBy(Writer.ITS_THREAD)
    public long duration;

    public TaskRun(ThreadState thread, int weight) {
        this.thread = thread;
        this.weight = weight;
    }

    @Cold
    public void finish() {
        duration = Tracing.now() - start;
        offer();
    }
}
