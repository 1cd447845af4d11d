package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The open waits, sleeps and native calls outside queues, and the limits on their number. */
public final class Stays {
    private static final int MOST = 2048;

    /** So that a crowd on one blocker cannot hide the one thread that it waits for. */
    private static final int MOST_ON_ONE_BLOCKER = 256;

    /** Thousands can wait for a carrier, and each takes one of the ids for virtual threads. */
    private static final int MOST_FOR_A_CARRIER = 32;

    public final Set<Stay> open = new LinkedHashSet<>();

    private final Trace trace;
    private final Blockers blockers;

    private final HeldCarriers heldCarriers = new HeldCarriers();
    private final Peers peers = new Peers();

    public Stays(Trace trace, Blockers blockers) {
        this.trace = trace;
        this.blockers = blockers;
    }

    /** Finds the peers of those in sockets, and who keeps those without a carrier waiting. Returns the latter. */
    public List<Thread> update(long now) throws IOException {
        peers.update(trace.lookups, open);
        return heldCarriers.update(trace, crowdAt(blockers.carriers) > 0 ? blockers.carriers : null, now);
    }

    /** Whether the thread's wait would be left out, so that its stack is not worth taking. */
    public boolean hasNoRoomFor(Thread thread) {
        if (VirtualThreads.awaitsCarrier(thread) && crowdAt(blockers.carriers) >= MOST_FOR_A_CARRIER) {
            return true;
        }
        Object target = LockSupport.getBlocker(thread);
        Object awaited = target == null ? null : JdkInternals.waitedOn(target);
        return open.size() >= MOST
                || (target != null
                        && Items.any(
                                trace.blockers,
                                blocker -> blocker.stays >= MOST_ON_ONE_BLOCKER && blocker.object() == awaited));
    }

    /** Null if there is no room for it. */
    public @Nullable Stay begin(Snapshot snapshot, long start) {
        RecordedBlocker blocker =
                mayAwaitInitializer(snapshot) ? blockers.initializerAwaitedAt(snapshot.frames) : blockers.of(snapshot);
        if (open.size() >= MOST || crowdAt(blocker) >= MOST_ON_ONE_BLOCKER) {
            Tracing.LOST_EVENTS.incrementAndGet();
            return null;
        }
        Stay stay = new Stay(trace, this, snapshot, blocker, start);
        open.add(stay);
        if (blocker != null) {
            blocker.stays++;
        }
        peers.add(stay, trace.dumps.cpuNanos(snapshot.thread));
        return stay;
    }

    /**
     * A thread that waits for another to initialize a class counts as running, and no frame shows the wait. It is known
     * by using no CPU time, outside any call that could block.
     */
    public static boolean mayAwaitInitializer(Snapshot snapshot) {
        StackTraceElement[] frames = snapshot.frames.elements;
        return snapshot.state == Thread.State.RUNNABLE
                && !snapshot.awaitsCarrier
                && frames.length > 0
                && (!frames[0].isNativeMethod()
                        || frames[0].getMethodName().equals("forName0")
                        || frames[0].getMethodName().startsWith("ensureClassInitialized"));
    }

    void remove(Stay stay) {
        open.remove(stay);

        if (stay.blocker != null) {
            stay.blocker.stays--;
        }
    }

    private static int crowdAt(@Nullable RecordedBlocker blocker) {
        return blocker == null ? 0 : blocker.stays;
    }
}
