package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import org.jspecify.annotations.Nullable;

/** A sampled call of a queue method. */
public final class SampledCall extends Event {
    public final ThreadState thread;
    public final QueueState queue;
    public final int operation;
    public final long time = Tracing.now();
    public final Throwable stack;
    public final @Nullable String element;
    public final boolean reused;

    SampledCall(QueueUse use, QueueState queue, Throwable stack, @Nullable String element) {
        thread = use.thread;
        this.queue = queue;
        operation = use.operation;
        reused = use.reusesElements && (operation & Operations.INSERTS) != 0;
        this.stack = stack;
        this.element = element;
    }
}
