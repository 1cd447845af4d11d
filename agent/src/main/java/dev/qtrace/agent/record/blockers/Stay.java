package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** One wait, sleep or native call that has lasted long enough to be written. */
public final class Stay extends Activity {
    private final Stays table;
    public final @Nullable RecordedBlocker blocker;

    /** A survey has looked for the task that it waits for. */
    public boolean asked;

    private final WeakReference<@Nullable Object> target;
    private final Thread.State state;
    private @Nullable RecordedThread owner;
    private @Nullable RecordedQueue queuedIn;
    private SocketLookup.@Nullable Call socket;
    private int peer;

    /** The segment in which it was last written as it is now. */
    private int segment = -1;

    private boolean written;

    Stay(Trace trace, Stays table, Snapshot snapshot, @Nullable RecordedBlocker blocker, long start) {
        super(trace, snapshot, start);
        this.table = table;
        this.blocker = blocker;
        target = new WeakReference<>(snapshot.parkedOn);
        state = snapshot.state;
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

        long since = Math.max(start, 0);
        trace.begin("stay", recorded)
                .span(since, Math.max(time - since, 0))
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
                .flag("beforeAttach", start == BEFORE_ATTACH)
                .end();
        segment = trace.out.segment();
        written = true;
    }
}
