package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** What one thread does from one time to another, where no probe records that: a wait, a sleep or a native call. */
public abstract class Activity {
    /** In place of a start. */
    public static final long BEFORE_ATTACH = -1;

    public final WeakReference<Thread> thread;
    public final Frames stack;
    protected final Trace trace;
    protected final RecordedThread recorded;
    protected final @Nullable RecordedQueue taskOf;
    protected final long start;

    protected Activity(Trace trace, Snapshot snapshot, long start) {
        this.trace = trace;
        this.start = start;
        thread = new WeakReference<>(snapshot.thread);
        stack = trace.dumps.shared(snapshot.frames);
        recorded = trace.threads.of(snapshot.thread);
        taskOf = recorded.taskInHand();
    }

    /** The thread is still at it in this tick. */
    public abstract void extend(long now, boolean finishing) throws IOException;

    public abstract void end(long time) throws IOException;
}
