package dev.qtrace.agent.probe.blockers;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.ThreadState;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A sampled moment at which a stage was made to depend on a {@code CompletableFuture} that had not finished. */
public final class Dependent extends Event {
    public final WeakReference<Object> future;
    public final ThreadState thread = new ThreadState(Thread.currentThread(), false, false);
    public final long time = Tracing.now();

    /** The recorder clears it once it has the frames, since it keeps classes alive. */
    public @Nullable Throwable stack = new Throwable();

    public Dependent(Object future) {
        this.future = new WeakReference<>(future);
    }
}
