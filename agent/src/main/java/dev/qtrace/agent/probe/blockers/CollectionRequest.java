package dev.qtrace.agent.probe.blockers;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.ThreadState;

/** A call of {@code System.gc}, made by the thread that creates this. */
public final class CollectionRequest extends Event {
    public final ThreadState thread = new ThreadState(Thread.currentThread(), false, false);
    public final Throwable stack = new Throwable();
    public final long time = Tracing.now();
}
