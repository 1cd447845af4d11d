package dev.qtrace.agent.record;

import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A thread as the trace knows it, or a group that stands for many. */
final class ThreadRow {
    static final long ALIVE = -1;

    final long id;
    final boolean virtual;
    final boolean daemon;
    final WeakReference<@Nullable Thread> thread;
    String name;
    boolean usedQueue;
    boolean deathWritten;

    /** When it was first seen to have ended. */
    long endedAt = ALIVE;

    private int segment = -1;

    ThreadRow(long id, String name, boolean virtual, boolean daemon, @Nullable Thread thread) {
        this.id = id;
        this.name = name;
        this.virtual = virtual;
        this.daemon = daemon;
        this.thread = new WeakReference<>(thread);
    }

    boolean isGroup() {
        return id < 0;
    }

    boolean isDefined() {
        return segment >= 0;
    }

    void rename(String newName) {
        name = newName;
        segment = Integer.MAX_VALUE;
    }

    long define(TraceWriter out) throws IOException {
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
