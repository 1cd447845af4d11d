package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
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

    private final Trace trace;
    private final Blockers blockers;
    private final Set<Stay> open = new LinkedHashSet<>();
    private final Map<RecordedBlocker, Integer> crowds = new HashMap<>();

    private final HeldCarriers heldCarriers = new HeldCarriers();
    private final Peers peers = new Peers();

    public Stays(Trace trace, Blockers blockers) {
        this.trace = trace;
        this.blockers = blockers;
    }

    public Collection<Stay> all() {
        return open;
    }

    /** Finds the peers of those in sockets, and who keeps those without a carrier waiting. Returns the latter. */
    public List<Thread> update(long now) throws IOException {
        peers.update(trace.lookups);
        return heldCarriers.update(trace, crowds.containsKey(blockers.carriers) ? blockers.carriers : null, now);
    }

    /** Whether the thread's wait would be left out, so that its stack is not worth taking. */
    public boolean hasNoRoomFor(Thread thread) {
        if (VirtualThreads.awaitsCarrier(thread) && crowds.getOrDefault(blockers.carriers, 0) >= MOST_FOR_A_CARRIER) {
            return true;
        }
        Object target = LockSupport.getBlocker(thread);
        for (Map.Entry<RecordedBlocker, Integer> crowd : crowds.entrySet()) {
            if (crowd.getValue() >= MOST_ON_ONE_BLOCKER
                    && target != null
                    && crowd.getKey().object() == JdkInternals.waitedOn(target)) {
                return true;
            }
        }
        return open.size() >= MOST;
    }

    /** Null if there is no room for it. */
    public @Nullable Stay begin(Snapshot snapshot, long start, boolean beforeAttach) {
        RecordedBlocker blocker =
                mayAwaitInitializer(snapshot) ? blockers.initializerAwaitedAt(snapshot.frames) : blockers.of(snapshot);
        if (open.size() >= MOST || (blocker != null && crowds.getOrDefault(blocker, 0) >= MOST_ON_ONE_BLOCKER)) {
            Tracing.LOST_EVENTS.incrementAndGet();
            return null;
        }
        Stay stay = new Stay(trace, this, snapshot, blocker, start, beforeAttach);
        open.add(stay);
        count(blocker, 1);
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
        peers.remove(stay);
        count(stay.blocker, -1);
    }

    private void count(@Nullable RecordedBlocker blocker, int change) {
        int crowd = blocker == null ? 0 : crowds.getOrDefault(blocker, 0) + change;
        if (crowd > 0) {
            crowds.put(blocker, crowd);
        } else {
            crowds.remove(blocker);
        }
    }
}
