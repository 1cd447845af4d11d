package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.ResourcePool;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.BlockerKinds;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.QueueCall;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each blocker that a thread is seen waiting on its id. A site's first few get one each. If more
 * follow, or a thread comes back to wait on another, they are short-lived, and all fold into one for the site, as futures
 * do from the start.
 */
public final class Blockers {
    private static final int ALONE_AT_A_SITE = 6;
    private static final int MOST = 2048;
    private static final int MOST_WAITERS = 4096;
    /** A site is the waiting call and its caller, so that two users of one buffer class stay apart. */
    private static final int SITE_FRAMES = 2;

    public final Newcomers newcomers = new Newcomers(this);

    private final Trace trace;
    private final Map<String, RecordedBlocker> byIdentity = new HashMap<>();
    private final Map<String, List<RecordedBlocker>> bySite = new HashMap<>();
    private final Map<Long, RecordedBlocker> lastWaitedOn = new RecentMap<>(MOST_WAITERS);
    private final Leases leases = new Leases();
    private long lastNew;

    /** The scheduler of virtual threads, once one has been seen to wait for a carrier. */
    @Nullable
    RecordedBlocker carriers;

    public Blockers(Trace trace) {
        this.trace = trace;
    }

    /** When a blocker was last seen for the first time. */
    public long lastNew() {
        return lastNew;
    }

    /** What the thread waits on; null if nothing, or a queue. */
    public @Nullable RecordedBlocker of(Snapshot snapshot) {
        if (snapshot.awaitsCarrier) {
            carriers =
                    carriers != null ? carriers : create("carrier", "java.lang.VirtualThread", 0, Frames.NONE, false);
            return carriers;
        }
        Object parkedOn = snapshot.parkedOn;
        String kind = BlockerKinds.of(snapshot);
        if (kind == null || isInQueue(snapshot)) {
            return null;
        }
        String className = snapshot.blocker != null ? snapshot.blocker : "unknown";
        int hash = parkedOn != null ? System.identityHashCode(parkedOn) : snapshot.monitor;
        ResourcePool pool = BlockerKinds.hasOwner(kind) ? null : Leases.poolAwaited(snapshot);
        RecordedBlocker blocker = byIdentity.get(identity(kind, className, hash));
        if (blocker == null && parkedOn == null && className.equals(JdkInternals.PHASER_NODE_NAME)) {
            // The wait has ended since the dump, and the hash of its node does not tell which phaser it was.
            List<RecordedBlocker> known = bySite.get(site(kind, className, snapshot.frames));
            blocker = known != null && known.size() == 1 ? known.get(0) : null;
        } else if (blocker == null) {
            // A pool's second blocker shows that it makes one for each wait, so they fold at once.
            int ownHash = leases.waitedOn.containsKey(pool) ? 0 : hash;
            blocker = atSite(kind, className, ownHash, snapshot.frames, lastWaitedOn(snapshot.thread));
        }
        if (blocker == null) {
            Tracing.LOST_EVENTS.incrementAndGet();
            return null;
        }
        if (parkedOn != null) {
            blocker.adopt(parkedOn);
        }
        blocker = blocker.current();
        blocker.lastSeen = Tracing.now();
        if (pool != null) {
            leases.waitedOn.putIfAbsent(pool, blocker);
        }
        lastWaitedOn.put(JdkInternals.id(snapshot.thread), blocker);
        return blocker;
    }

    /** Which class is not known, so all waits at one site share a blocker. */
    @Nullable
    RecordedBlocker initializerAwaitedAt(Frames site) {
        return atSite(BlockerKinds.INITIALIZER, Class.class.getName(), 0, site, null);
    }

    /** Whether the thread is blocked in the code of a traced queue, whose waits have records of their own. */
    public static boolean isInQueue(Snapshot snapshot) {
        return snapshot.state != Thread.State.RUNNABLE
                && (snapshot.frames.inWaitProbe || QueueCall.in(snapshot.frames) != null);
    }

    @Nullable
    RecordedBlocker lastWaitedOn(Thread thread) {
        return lastWaitedOn.get(JdkInternals.id(thread));
    }

    /** The blocker that was released: by its identity, or else the folded one that its waiter was last seen on. */
    @Nullable
    RecordedBlocker released(String className, int hash, long waiter) {
        RecordedBlocker blocker = byIdentity.get(identity("", className, hash));
        if (blocker != null) {
            return blocker.current();
        }
        blocker = lastWaitedOn.get(waiter);
        return blocker != null && blocker.folded && blocker.className.equals(className) ? blocker : null;
    }

    /** For a blocker that shows by its own state, not by a waiter: a timer or a child process. */
    @Nullable
    RecordedBlocker ofState(String kind, Object object, Frames site) {
        String className = object.getClass().getName();
        int hash = System.identityHashCode(object);
        String key = kind + identity(kind, className, hash);
        RecordedBlocker blocker =
                byIdentity.containsKey(key) ? byIdentity.get(key) : create(kind, className, hash, site, false);
        if (blocker != null) {
            byIdentity.put(key, blocker);
            blocker.adopt(object);
        }
        return blocker;
    }

    /** Writes the definitions that have changed, and the leases. */
    public void update(long now) throws IOException {
        leases.update(trace, now);
        for (RecordedBlocker blocker : trace.blockers) {
            blocker.refresh(trace, Ration.DETAIL);
        }
    }

    private @Nullable RecordedBlocker atSite(
            String kind, String className, int hash, Frames frames, @Nullable RecordedBlocker before) {
        String key = site(kind, className, frames);
        List<RecordedBlocker> known = bySite.getOrDefault(key, new ArrayList<>(1));
        if (!known.isEmpty() && known.get(0).folded) {
            return known.get(0);
        }
        boolean folds = hash == 0
                || kind.equals(BlockerKinds.FUTURE)
                || known.size() >= ALONE_AT_A_SITE
                || (!BlockerKinds.hasOwner(kind) && known.contains(before));
        RecordedBlocker blocker = create(kind, className, folds ? 0 : hash, frames, folds);
        if (blocker == null) {
            return null;
        }
        if (bySite.putIfAbsent(key, known) == null) {
            lastNew = Tracing.now();
        }
        if (folds) {
            for (RecordedBlocker earlier : known) {
                earlier.into = blocker;
                earlier.redefine();
            }
            known.clear();
        } else {
            byIdentity.put(identity(kind, className, hash), blocker);
        }
        known.add(blocker);
        return blocker;
    }

    private @Nullable RecordedBlocker create(String kind, String className, int hash, Frames site, boolean folded) {
        if (trace.blockers.size() >= MOST) {
            return null;
        }
        RecordedBlocker blocker = new RecordedBlocker(trace.nextId(), kind, className, hash, site, folded);
        blocker.lastSeen = Tracing.now();
        trace.blockers.add(blocker);
        return blocker;
    }

    /** Entering a monitor and waiting on it are two blockers. */
    static String identity(String kind, String className, int hash) {
        return className + (kind.equals(BlockerKinds.MONITOR) ? "!" : "@") + hash;
    }

    static String site(String kind, String className, Frames frames) {
        StringBuilder key = new StringBuilder(kind).append(className);
        int taken = 0;
        for (StackTraceElement frame : frames.elements) {
            if (!Frames.isInJdk(frame.getClassName()) && taken++ < SITE_FRAMES) {
                key.append(frame.getClassName()).append(frame.getMethodName()).append(frame.getLineNumber());
            }
        }
        return key.toString();
    }
}
