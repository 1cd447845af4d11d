package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.Activity;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** One wait, sleep or native call that has lasted long enough to be written. */
public final class Stay implements Activity {
    private final Trace trace;
    private final Stays table;
    public final WeakReference<Thread> thread;
    public final @Nullable RecordedBlocker blocker;
    public final Frames stack;

    /** A survey has looked for the task that it waits for. */
    public boolean asked;

    private final RecordedThread recorded;
    private final WeakReference<@Nullable Object> target;
    private final Thread.State state;
    private final @Nullable RecordedQueue taskOf;
    private final long start;
    private final boolean beforeAttach;
    private @Nullable RecordedThread owner;
    private @Nullable RecordedQueue queuedIn;
    private SocketLookup.@Nullable Call socket;
    private int peer;

    /** The segment in which it was last written as it is now. */
    private int segment = -1;

    private boolean written;

    Stay(Trace trace, Stays table, Snapshot snapshot, @Nullable RecordedBlocker blocker, long start, boolean early) {
        this.trace = trace;
        this.table = table;
        thread = new WeakReference<>(snapshot.thread);
        recorded = trace.threads.of(snapshot.thread);
        taskOf = recorded.taskInHand();
        target = new WeakReference<>(Blockers.parkedOn(snapshot));
        state = snapshot.state;
        stack = trace.dumps.shared(snapshot.frames);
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

    void waitsForPeer(int ordinal, SocketLookup.Call call) {
        peer = ordinal;
        socket = call;
        segment = -1;
    }

    /** Notes whom the thread waits for: the owner that a dump has named, or else the one that its blocker's fields name. */
    public void waitsFor(@Nullable Thread named, Thread waiter) {
        Thread runner = named != null ? named : JdkInternals.runner(target());
        Thread other = runner != null ? runner : Releases.otherEnd(blocker, waiter);
        RecordedThread found = other == null ? null : trace.threads.of(other);
        if (found != null && found != owner) {
            found.usedQueue = true;
            owner = found;
            queuedIn = null;
            segment = -1;
        }
    }

    @Override
    public Frames stack() {
        return stack;
    }

    @Override
    public void extend(long now, boolean finishing) throws IOException {
        if (segment != trace.out.segment() && trace.out.admits(Ration.SAMPLES)) {
            write(now, true);
        }
    }

    @Override
    public void end(long time) throws IOException {
        table.remove(this);
        if (written) {
            trace.out.insist(Ration.SAMPLES);
            write(time, false);
        }
    }

    private void write(long time, boolean open) throws IOException {

        trace.begin("stay", recorded)
                .span(start, Math.max(time - start, 0))
                .put("state", state.name())
                .optional("stack", trace.stacks.define(stack))
                .optional("on", blocker == null ? 0 : blocker.define(trace))
                .optional("owner", owner == null ? 0 : owner.define(trace.out))
                .optional("queue", queuedIn == null ? 0 : queuedIn.define(trace))
                .optional("taskOf", taskOf == null ? 0 : taskOf.define(trace))
                .optional("peer", peer)
                .optional("port", socket == null ? 0 : socket.port)
                .flag("accepted", socket != null && socket.accepted)
                .flag("self", socket != null && socket.self)
                .optional("connections", socket == null ? 0 : socket.connections)
                .flag("open", open)
                .flag("beforeAttach", beforeAttach)
                .end();
        segment = trace.out.segment();
        written = true;
    }
}
