package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.jvm.ThreadLists;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Takes snapshots of threads, and finds whom each waits for. */
public final class ThreadDumps extends Lookup {
    private static final int MOST_SHARED = 256;

    private final Map<Long, Frames> shared = new RecentMap<>(MOST_SHARED);
    /** By id, for the threads that override {@code getId}: their CPU time when they were last seen blocked. */
    private final Map<Long, Long> cpuWhenBlocked = new RecentMap<>(MOST_SHARED);

    private final IdOverrides idOverrides = new IdOverrides();
    private volatile @Nullable ManagedThreads managed;
    private volatile @Nullable VirtualMonitors virtualMonitors;

    /** One that needs no look-up, for a thread that may wait. */
    public static ThreadDumps ready() {
        ThreadDumps dumps = new ThreadDumps();
        dumps.answer(null);
        return dumps;
    }

    /** A look-up, since a hung application can be inside the management classes. Until then dumps lack owners. */
    @Override
    protected void run(@Nullable Class<?> unused) {
        try {
            idOverrides.answer(null);
            managed = new ManagedThreads();
        } finally {
            virtualMonitors = VirtualThreads.exist() ? new VirtualMonitors(managed) : null;
        }
    }

    /** Has the look-ups find out what later dumps need to know. */
    public void prepare(Lookups lookups) {
        idOverrides.ask(lookups);
    }

    /** Negative if unknown. */
    public long cpuNanos(Thread thread) {
        ManagedThreads beans = managed;
        return beans == null || JdkInternals.isVirtual(thread) ? -1 : beans.cpuNanos(JdkInternals.id(thread));
    }

    /** One copy of a stack that is kept, since a pool's idle workers all have the same. */
    public Frames shared(Frames frames) {
        Frames known = shared.putIfAbsent(frames.hash, frames);
        return known != null ? known : frames;
    }

    /**
     * Like {@link #take}, but stops no thread. It leaves out virtual threads, stacks, {@code owner} and {@code via}, and
     * its {@code ownerId} is the JVM's, which may be a carrier's.
     */
    public Map<Long, Snapshot> glance(Collection<Thread> threads) {
        return dumpPlatform(threads, 0);
    }

    /** By thread id. Threads that have ended are missing. */
    public Map<Long, Snapshot> take(List<Thread> wanted) {
        Map<Long, Snapshot> snapshots = new LinkedHashMap<>();
        Collection<Thread> threads = ThreadLists.byId(wanted).values();
        VirtualMonitors monitors = virtualMonitors;
        for (Thread thread : threads) {
            if (JdkInternals.isVirtual(thread) && thread.isAlive()) {
                boolean unmounted = VirtualThreads.awaitsCarrier(thread);
                Snapshot snapshot = new Snapshot(thread, BaseMethods.state(thread), BaseMethods.stack(thread));
                snapshot.awaitsCarrier = unmounted && VirtualThreads.awaitsCarrier(thread);
                if (monitors != null) {
                    monitors.identify(snapshot);
                }
                snapshots.put(JdkInternals.id(thread), snapshot);
            }
        }
        snapshots.putAll(dumpPlatform(threads, Frames.MOST + 8));
        Owners owners = new Owners();
        for (Snapshot snapshot : snapshots.values()) {
            if (snapshot.state == Thread.State.BLOCKED) {
                if (monitors != null && snapshot.blocker == null && !JdkInternals.isVirtual(snapshot.thread)) {
                    monitors.identify(snapshot);
                }
                snapshot.waitsFor(snapshot.ownerId == 0 ? null : owners.ofMonitor(snapshot.ownerId), "monitor");
            } else if (snapshot.state == Thread.State.WAITING || snapshot.state == Thread.State.TIMED_WAITING) {
                explainWait(snapshot, owners);
            }
        }
        if (monitors != null) {
            monitors.explain(snapshots.values(), owners);
        }
        // The agent loads classes and reads jars under the same monitors as the application.
        for (Snapshot snapshot : snapshots.values()) {
            if (snapshot.owner != null && ThreadTable.isIgnored(snapshot.owner)) {
                snapshot.waitsFor(null, "");
            }
        }
        return snapshots;
    }

    private Map<Long, Snapshot> dumpPlatform(Collection<Thread> threads, int depth) {
        Map<Long, Snapshot> snapshots = new LinkedHashMap<>();
        ManagedThreads beans = managed;
        List<Thread> platform = new ArrayList<>();
        for (Thread thread : threads) {
            if (JdkInternals.isVirtual(thread)) {
                continue;
            }
            if (beans != null && (!idOverrides.mayOverride(thread) || staysBlocked(thread))) {
                platform.add(thread);
            } else if (thread.isAlive() && (beans == null || depth > 0)) {
                StackTraceElement[] stack = depth == 0 ? new StackTraceElement[0] : BaseMethods.stack(thread);
                snapshots.put(JdkInternals.id(thread), new Snapshot(thread, BaseMethods.state(thread), stack));
            }
        }
        if (beans != null && !platform.isEmpty()) {
            beans.dump(platform, depth, snapshots);
        }
        return snapshots;
    }

    /** Only the beans know who owns a monitor, so a thread that stays blocked goes to them whatever it overrides. */
    private boolean staysBlocked(Thread thread) {
        if (BaseMethods.state(thread) != Thread.State.BLOCKED) {
            return false;
        }
        long cpu = cpuNanos(thread);
        Long earlier = cpuWhenBlocked.put(JdkInternals.id(thread), cpu);
        return earlier != null && earlier == cpu;
    }

    private static void explainWait(Snapshot snapshot, Owners owners) {
        Object blocker = LockSupport.getBlocker(snapshot.thread);
        String type = blocker == null ? null : blocker.getClass().getName();
        snapshot.blocker = snapshot.blocker != null ? snapshot.blocker : type;
        // The blocker is read after the stack, so it may belong to a later wait.
        if (blocker == null || !Objects.equals(snapshot.blocker, type)) {
            blocker = null;
        } else if (snapshot.monitor == 0 || snapshot.monitor == System.identityHashCode(blocker)) {
            snapshot.parkedOn = JdkInternals.waitedOn(blocker);
        }
        Thread holder = JdkInternals.owner(blocker);
        if (holder != null) {
            snapshot.waitsFor(holder, "lock");
        } else if (snapshot.frames.contains("java.lang.Thread", "join")) {
            snapshot.waitsFor(
                    blocker != null ? owners.virtualBehind(blocker) : owners.withHash(snapshot.monitor), "join");
        } else if (blocker instanceof Future || BlockerKinds.FUTURE.equals(BlockerKinds.of(snapshot))) {
            snapshot.waitsFor(JdkInternals.runner(blocker), "future");
            snapshot.via = "future";
        } else {
            long reader = JdkInternals.reader(blocker);
            if (reader == JdkInternals.id(snapshot.thread) && snapshot.frames.contains("$WriteLock", "lock")) {
                snapshot.waitsForItself();
            } else {
                snapshot.waitsFor(reader == 0 ? null : owners.withId(reader), "lock");
            }
        }
    }
}
