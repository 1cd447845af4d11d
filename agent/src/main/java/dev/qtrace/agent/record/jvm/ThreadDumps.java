package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Takes snapshots of threads, and finds whom each waits for. */
public final class ThreadDumps extends Lookup {
    private static final int MOST_SHARED = 256;

    private final Map<Long, Frames> shared = new HashMap<>();
    private volatile @Nullable ManagedThreads managed;

    public ThreadDumps() {
        super("");
    }

    /** A look-up, since a hung application can be inside the management classes. Until then dumps lack owners. */
    @Override
    protected void run(@Nullable Class<?> unused) {
        managed = new ManagedThreads();
    }

    /** Negative if unknown. */
    public long cpuNanos(Thread thread) {
        ManagedThreads beans = managed;
        return beans == null || JdkInternals.isVirtual(thread) ? -1 : beans.cpuNanos(JdkInternals.id(thread));
    }

    /** One copy of a stack that is kept, since a pool's idle workers all have the same. */
    public Frames shared(Frames frames) {
        if (shared.size() >= MOST_SHARED) {
            shared.clear();
        }
        Frames known = shared.putIfAbsent(frames.hash, frames);
        return known != null ? known : frames;
    }

    /** By thread id. Threads that have ended are missing. */
    public Map<Long, Snapshot> take(Collection<Thread> threads) {
        Map<Long, Snapshot> snapshots = new LinkedHashMap<>();
        Map<Snapshot, Long> monitorOwners = new HashMap<>();
        ManagedThreads beans = managed;
        List<Thread> platform = new ArrayList<>();
        for (Thread thread : threads) {
            if (beans != null && !JdkInternals.isVirtual(thread)) {
                platform.add(thread);
            } else if (thread.isAlive()) {
                snapshots.put(JdkInternals.id(thread), new Snapshot(thread, thread.getState(), thread.getStackTrace()));
            }
        }
        if (beans != null && !platform.isEmpty()) {
            beans.dump(platform, snapshots, monitorOwners);
        }
        List<Thread> all = null;
        for (Snapshot snapshot : snapshots.values()) {
            Long monitorOwner = monitorOwners.get(snapshot);
            boolean joining = snapshot.monitor != 0 && snapshot.frames.contains("java.lang.Thread", "join");
            long ownerId = monitorOwner != null ? monitorOwner : joining ? 0 : explainPark(snapshot);
            if (ownerId == 0 && !joining) {
                continue;
            }
            all = all != null ? all : ThisJvm.threads();
            for (Thread other : all) {
                if (ownerId != 0
                        ? JdkInternals.id(other) == ownerId
                        : System.identityHashCode(other) == snapshot.monitor) {
                    snapshot.owner = other;
                    snapshot.via = monitorOwner != null ? "monitor" : joining ? "join" : "lock";
                }
            }
        }
        return snapshots;
    }

    /** Returns the id of a thread whose read lock it waits for, or 0. */
    private static long explainPark(Snapshot snapshot) {
        if (snapshot.state != Thread.State.WAITING && snapshot.state != Thread.State.TIMED_WAITING) {
            return 0;
        }
        Object blocker = LockSupport.getBlocker(snapshot.thread);
        String type = blocker == null ? null : blocker.getClass().getName();
        snapshot.blocker = snapshot.blocker != null ? snapshot.blocker : type;
        // The blocker is read after the stack, so it may belong to a later wait.
        if (blocker == null || !Objects.equals(snapshot.blocker, type)) {
            blocker = null;
        }
        Thread lockOwner = JdkInternals.owner(blocker);
        if (lockOwner != null) {
            snapshot.owner = lockOwner;
            snapshot.via = "lock";
        } else if (blocker instanceof FutureTask) {
            snapshot.owner = JdkInternals.runner((FutureTask<?>) blocker);
            snapshot.via = "future";
        } else if (blocker instanceof Future || waitsForFuture(snapshot.frames)) {
            snapshot.via = "future";
        }
        if (snapshot.owner == snapshot.thread) {
            snapshot.owner = null;
        }
        long reader = lockOwner == null ? ReadLocks.holder(blocker) : 0;
        return reader == JdkInternals.id(snapshot.thread) ? 0 : reader;
    }

    private static boolean waitsForFuture(Frames frames) {
        for (StackTraceElement frame : frames.elements) {
            String type = frame.getClassName();
            if (!Frames.isInJdk(type)) {
                return false;
            }
            boolean ofFuture = type.endsWith(".CompletableFuture") || type.endsWith(".ForkJoinTask");
            if (ofFuture
                    && (frame.getMethodName().equals("get")
                            || frame.getMethodName().equals("join"))) {
                return true;
            }
        }
        return false;
    }
}
