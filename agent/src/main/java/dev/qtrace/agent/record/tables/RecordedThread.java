package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A thread as the trace knows it, or a group that stands for many. */
public final class RecordedThread {
    static final long ALIVE = -1;

    public final long id;
    final boolean virtual;
    final boolean daemon;
    final WeakReference<@Nullable Thread> thread;
    String name;
    public boolean usedQueue;
    public boolean deathWritten;

    /** When it was first seen to have ended. */
    long endedAt = ALIVE;

    private @Nullable RecordedQueue pool;
    private @Nullable WeakReference<Object> worker;
    private int segment = -1;

    RecordedThread(long id, String name, boolean virtual, boolean daemon, @Nullable Thread thread) {
        this.id = id;
        this.name = name;
        this.virtual = virtual;
        this.daemon = daemon;
        this.thread = new WeakReference<>(thread);
    }

    public boolean isGroup() {
        return id < 0;
    }

    /** {@code workersLock} is held while the thread runs a task of that pool. */
    public void worksFor(RecordedQueue poolsQueue, Object workersLock) {
        if (!isGroup() && pool != poolsQueue) {
            pool = poolsQueue;
            worker = new WeakReference<>(workersLock);
        }
    }

    /** The queue of the pool whose task the thread is running now; null if it has none in hand, or that is not known. */
    public @Nullable RecordedQueue taskInHand() {
        return worker != null && JdkInternals.state(worker.get()) > 0 ? pool : null;
    }

    boolean isDefined() {
        return segment >= 0;
    }

    void rename(String newName) {
        name = newName;
        segment = Integer.MAX_VALUE;
    }

    public long define(TraceWriter out) throws IOException {
        if (segment != out.segment()) {
            out.begin("thread")
                    .put("id", id)
                    .put("name", name)
                    .flag("virtual", virtual)
                    .flag("daemon", daemon)
                    .flag("group", isGroup())
                    .end();
            segment = out.segment();
        }
        return id;
    }
}
