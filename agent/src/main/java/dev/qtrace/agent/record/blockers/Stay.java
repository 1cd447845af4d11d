package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** One wait, sleep or native call that has lasted long enough to be written. */
public final class Stay {
    public final WeakReference<Thread> thread;
    public final @Nullable RecordedBlocker blocker;
    public final Frames stack;

    private final RecordedThread recorded;
    private final WeakReference<@Nullable Object> target;
    private final Thread.State state;
    private final long start;
    private final boolean beforeAttach;
    private @Nullable RecordedThread owner;
    private @Nullable RecordedQueue queuedIn;
    /** The segment in which it was last written as it is now. */
    private int segment = -1;

    private boolean written;

    Stay(Trace trace, Snapshot snapshot, Frames stack, @Nullable RecordedBlocker blocker, long start, boolean early) {
        thread = new WeakReference<>(snapshot.thread);
        recorded = trace.threads.of(snapshot.thread);
        target = new WeakReference<>(Blockers.parkedOn(snapshot));
        state = snapshot.state;
        this.stack = stack;
        this.blocker = blocker;
        this.start = start;
        beforeAttach = early;
    }

    /** The object that the thread is parked on. */
    public @Nullable Object target() {
        return target.get();
    }

    /** The task whose result the thread waits for sits in this queue. */
    public void queuedIn(RecordedQueue queue) {
        if (queuedIn != queue) {
            queuedIn = queue;
            segment = -1;
        }
    }

    void waitsFor(Trace trace, @Nullable Thread other) {
        RecordedThread found = other == null ? null : trace.threads.of(other);
        if (found != null && found != owner) {
            found.usedQueue = true;
            owner = found;
            queuedIn = null;
            segment = -1;
        }
    }

    void writeIfNew(Trace trace, long now) throws IOException {
        if (segment != trace.out.segment() && trace.out.admits(Ration.SAMPLES)) {
            write(trace, now, true);
        }
    }

    void end(Trace trace, long time) throws IOException {
        if (written) {
            trace.out.insist(Ration.SAMPLES);
            write(trace, time, false);
        }
    }

    private void write(Trace trace, long time, boolean open) throws IOException {
        TraceWriter out = trace.out;
        long threadId = recorded.define(out);
        long ownerId = owner == null ? 0 : owner.define(out);
        int blockerId = blocker == null ? 0 : blocker.define(trace);
        int queueId = queuedIn == null ? 0 : queuedIn.define(trace);
        int stackId = trace.stacks.define(stack);
        out.begin("stay")
                .put("thread", threadId)
                .put("start", start)
                .put("duration", Math.max(time - start, 0))
                .put("state", state.name())
                .optional("stack", stackId)
                .optional("on", blockerId)
                .optional("owner", ownerId)
                .optional("queue", queueId)
                .flag("open", open)
                .flag("beforeAttach", beforeAttach)
                .end();
        segment = out.segment();
        written = true;
    }
}
