package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.ThreadState;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A sampled send or receive of a coroutine's, or a thread's look at a Kafka record. */
public final class StreamCall extends Event {
    /** How many more looks at records are reported. They are only while a consumer has not been seen to poll. */
    public static int recordsDue;

    /** {@link QueueState#NONE} for a record. */
    public final QueueState queue;

    public final boolean sends;

    /** The caller's continuation, or the record. */
    public final WeakReference<@Nullable Object> subject;

    public final ThreadState thread = new ThreadState(Thread.currentThread(), false, false);
    public final Throwable stack = new Throwable();

    public StreamCall(QueueState queue, boolean sends, @Nullable Object subject) {
        this.queue = queue;
        this.sends = sends;
        this.subject = new WeakReference<>(subject);
    }
}
