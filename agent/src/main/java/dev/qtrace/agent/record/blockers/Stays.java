package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The open waits, sleeps and native calls outside queues, and the limits on their number. */
public final class Stays {
    private static final int MOST = 2048;

    /** So that a crowd on one blocker cannot hide the one thread that it waits for. */
    private static final int MOST_ON_ONE_BLOCKER = 256;

    private final Trace trace;
    private final Blockers blockers;
    private final Set<Stay> open = new LinkedHashSet<>();
    private final Map<RecordedBlocker, Integer> crowds = new HashMap<>();

    public Stays(Trace trace, Blockers blockers) {
        this.trace = trace;
        this.blockers = blockers;
    }

    public Collection<Stay> all() {
        return open;
    }

    /** Whether the thread's wait would be left out, so that its stack is not worth taking. */
    public boolean hasNoRoomFor(Thread thread) {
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
    public @Nullable Stay begin(Snapshot snapshot, Frames stack, long start, boolean beforeAttach) {
        RecordedBlocker blocker =
                mayAwaitInitializer(snapshot) ? blockers.initializerAwaitedAt(snapshot.frames) : blockers.of(snapshot);
        if (open.size() >= MOST || (blocker != null && crowds.getOrDefault(blocker, 0) >= MOST_ON_ONE_BLOCKER)) {
            Tracing.LOST_EVENTS.incrementAndGet();
            return null;
        }
        Stay stay = new Stay(trace, this, snapshot, stack, blocker, start, beforeAttach);
        open.add(stay);
        count(blocker, 1);
        return stay;
    }

    /**
     * A thread that waits for another to initialize a class counts as running, and no frame shows the wait. It is known
     * by using no CPU time, outside any call that could block.
     */
    public static boolean mayAwaitInitializer(Snapshot snapshot) {
        StackTraceElement[] frames = snapshot.frames.elements;
        return snapshot.state == Thread.State.RUNNABLE
                && frames.length > 0
                && (!frames[0].isNativeMethod()
                        || frames[0].getMethodName().equals("forName0")
                        || frames[0].getMethodName().startsWith("ensureClassInitialized"));
    }

    void remove(Stay stay) {
        open.remove(stay);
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
