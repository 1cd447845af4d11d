package dev.qtrace.agent.probe.plain;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.ThreadState;
import org.jspecify.annotations.Nullable;

/** An insert into a watched collection or a removal from it, with its stack. */
public final class PlainCall extends Event {
    public final ThreadState thread = new ThreadState(Thread.currentThread(), false, false);
    public final long time = Tracing.now();
    public final WatchedCollection collection;
    public final boolean inserts;
    public final Throwable stack;

    /** The class of the inserted element. */
    public final @Nullable String element;

    PlainCall(WatchedCollection collection, int role, Throwable stack, @Nullable String element) {
        this.collection = collection;
        inserts = role == Operations.INSERTS;
        this.stack = stack;
        this.element = element;
    }
}
