package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The census of all threads that are not waiting in a queue. It tells those that stand still from those that move,
 * without stopping any: by their state, and by their count of waits or their CPU time. One that stands is dumped once,
 * and written as a {@link Stay}. Those that move are left to the sampler.
 */
public final class Stays {
    private static final long LONG = 200 * Nanos.MILLISECOND;
    /** For a thread whose waits keep ending where they began, which is how some are idle. */
    private static final long LONG_WHEN_POLLING = 6400 * Nanos.MILLISECOND;

    /** A thread that is only short of a core gets one sooner than this. */
    private static final long LONG_WHEN_RUNNABLE = 800 * Nanos.MILLISECOND;

    private static final long SHORTEST_CHECK = 45 * Nanos.MILLISECOND;
    private static final int MOST_CHECKED = 256;
    private static final int MOST_DUMPED = 64;
    private static final int MOST_STAYS = 2048;
    /** So that a crowd on one blocker cannot hide the one thread that it waits for. */
    private static final int MOST_ON_ONE_BLOCKER = 256;

    private static final int MOST_VIRTUAL = 2048;

    private final Trace trace;
    private final Blockers blockers;
    private final ThreadDumps dumps;
    private final boolean attached;
    private final Map<Long, Seen> seen = new HashMap<>();
    private final List<Thread> moving = new ArrayList<>();
    private final Set<Stay> open = new LinkedHashSet<>();
    private final Map<RecordedBlocker, Integer> crowds = new HashMap<>();
    /** Microseconds for dumps: after a first burst, 0.1% of the application's time. */
    private final Budget time = new Budget(150_000, 1000);

    private int round;
    private long nextVirtual;
    private int heldUp;

    public Stays(Trace trace, Blockers blockers, ThreadDumps dumps, boolean attached) {
        this.trace = trace;
        this.blockers = blockers;
        this.dumps = dumps;
        this.attached = attached;
    }

    public Collection<Stay> all() {
        return open;
    }

    /** The threads that did not stand still in this tick. The caller empties the list, so that it keeps none alive. */
    public List<Thread> moving() {
        return moving;
    }

    /** How many of those were waiting for another thread. */
    public int heldUp() {
        return heldUp;
    }

    public int size() {
        return seen.size();
    }

    public void update(List<Thread> platform, long now, long elapsed) throws IOException {
        time.refill(elapsed);
        moving.clear();
        heldUp = 0;
        enrol(platform, now);
        if (now >= nextVirtual) {
            nextVirtual = now + 500 * Nanos.MILLISECOND;
            enrol(VirtualThreads.live(seen.size() < platform.size() + MOST_VIRTUAL ? MOST_VIRTUAL : 0), now);
        }
        round++;
        List<Seen> due = new ArrayList<>();
        for (Iterator<Seen> all = seen.values().iterator(); all.hasNext(); ) {
            Seen one = all.next();
            Thread thread = one.thread.get();
            if (thread == null || !thread.isAlive()) {
                moved(one, now);
                all.remove();
            } else if (!one.ignored && look(one, thread, now) && due.size() < MOST_CHECKED) {
                due.add(one);
            }
        }
        dump(check(due, now), now);
        for (Stay stay : open) {
            stay.writeIfNew(trace, now);
        }
    }

    private void enrol(List<Thread> threads, long now) {
        for (Thread thread : threads) {
            long id = JdkInternals.id(thread);
            if (!seen.containsKey(id)) {
                seen.put(id, new Seen(thread, id, now, attached && round == 0));
            }
        }
    }

    /** Returns whether it is time to check that the thread is still in the same wait. */
    private boolean look(Seen one, Thread thread, long now) throws IOException {
        ThreadState probes = ThreadTable.find(one.id);
        if (probes != null && (probes.ignored || probes.unclaimedSince != ThreadState.NOT_WAITING)) {
            moved(one, now);
            return false;
        }
        Thread.State state = BaseMethods.state(thread);
        if (state != one.state) {
            moved(one, now);
            one.state = state;
        }
        if (!one.settled && (now - one.since < one.patience || time.available() <= 0 || one.runs)) {
            moving.add(thread);
            boolean parked = state == Thread.State.TIMED_WAITING && LockSupport.getBlocker(thread) != null;
            heldUp += parked || state == Thread.State.BLOCKED || state == Thread.State.WAITING ? 1 : 0;
        }
        return now - one.checkedAt >= Math.max(SHORTEST_CHECK, Math.min((now - one.since) / 4, Nanos.SECOND));
    }

    /** Returns those that have stood long enough and need a dump. */
    private List<Seen> check(List<Seen> due, long now) throws IOException {
        List<Thread> waiting = new ArrayList<>();
        for (Seen one : due) {
            Thread thread = one.thread.get();
            if (thread != null && !one.virtual && one.state != Thread.State.RUNNABLE) {
                waiting.add(thread);
            }
        }
        Map<Long, Snapshot> glances = dumps.glance(waiting);
        List<Seen> standing = new ArrayList<>();
        for (Seen one : due) {
            Thread thread = one.thread.get();
            if (thread == null) {
                continue;
            }
            Snapshot glance = glances.get(one.id);
            long progress = glance != null
                    ? glance.waitedCount + glance.blockedCount
                    : one.virtual ? System.identityHashCode(LockSupport.getBlocker(thread)) : dumps.cpuNanos(thread);
            if (one.progress != Seen.UNREAD && (progress != one.progress || progress < 0)) {
                moved(one, now);
            }
            long owner = glance == null ? 0 : glance.ownerId;
            // Nothing counts a virtual thread's waits, so only its stack can tell that it is in the same one.
            boolean doubtful = owner != one.owner || (one.virtual && now - one.dumpedAt >= (now - one.since) / 2);
            one.progress = progress;
            one.owner = owner;
            one.checkedAt = now;
            if (now - one.since >= one.patience && (!one.settled || (doubtful && one.stay != null))) {
                standing.add(one);
            } else if (one.stay != null) {
                one.stay.waitsFor(trace, releaserOf(one.stay, thread));
            }
        }
        return standing;
    }

    private static @Nullable Thread releaserOf(Stay stay, Thread thread) {
        Object target = stay.target();
        return target instanceof FutureTask
                ? JdkInternals.runner((FutureTask<?>) target)
                : Releases.otherEnd(stay.blocker, thread);
    }

    private void dump(List<Seen> standing, long now) throws IOException {
        List<Thread> threads = new ArrayList<>();
        for (Seen one : standing) {
            Thread thread = one.thread.get();
            if (thread == null || (one.runs && (one.virtual || now - one.since < LONG_WHEN_RUNNABLE))) {
                continue;
            }
            if (!one.settled && (open.size() >= MOST_STAYS || isCrowded(thread))) {
                one.settled = true;
                Tracing.LOST_EVENTS.incrementAndGet();
            } else if (threads.size() < MOST_DUMPED && time.available() > 0) {
                threads.add(thread);
            }
        }
        if (threads.isEmpty()) {
            return;
        }
        long start = Tracing.now();
        Map<Long, Snapshot> snapshots = dumps.take(threads);
        // A long pause is the machine's or the collector's, not the dump's.
        time.spend((int) Math.min((Tracing.now() - start) / 1000, 500 + 50L * threads.size()));
        for (Seen one : standing) {
            Snapshot snapshot = snapshots.get(one.id);
            if (snapshot != null) {
                settle(one, snapshot, now);
            }
        }
    }

    private boolean isCrowded(Thread thread) {
        Object target = LockSupport.getBlocker(thread);
        for (Map.Entry<RecordedBlocker, Integer> crowd : crowds.entrySet()) {
            if (crowd.getValue() >= MOST_ON_ONE_BLOCKER
                    && target != null
                    && crowd.getKey().object() == JdkInternals.waitedOn(target)) {
                return true;
            }
        }
        return false;
    }

    private void settle(Seen one, Snapshot snapshot, long now) throws IOException {
        one.dumpedAt = now;
        if (snapshot.state != one.state || (one.stay != null && one.stay.stack.hash != snapshot.frames.hash)) {
            moved(one, now);
            return;
        }
        StackTraceElement[] frames = snapshot.frames.elements;
        boolean runnable = BlockerKinds.mayAwaitInitializer(snapshot);
        if (runnable && (one.virtual || now - one.since < LONG_WHEN_RUNNABLE)) {
            one.runs = true;
            return;
        }
        one.settled = true;
        if (one.stay == null && frames.length > 0 && !Blockers.isInQueue(snapshot)) {
            RecordedBlocker blocker = runnable ? blockers.initializerAwaitedAt(snapshot.frames) : blockers.of(snapshot);
            if (blocker != null && crowds.getOrDefault(blocker, 0) >= MOST_ON_ONE_BLOCKER) {
                Tracing.LOST_EVENTS.incrementAndGet();
                return;
            }
            one.patience = snapshot.frames.hash == one.lastPlace ? Math.min(4 * one.patience, LONG_WHEN_POLLING) : LONG;
            one.lastPlace = snapshot.frames.hash;
            one.stay = new Stay(
                    trace, snapshot, dumps.shared(snapshot.frames), blocker, one.early ? 0 : one.since, one.early);
            open.add(one.stay);
            count(blocker, 1);
        }
        if (one.stay != null) {
            one.stay.waitsFor(trace, snapshot.owner != null ? snapshot.owner : releaserOf(one.stay, snapshot.thread));
        }
    }

    private void moved(Seen one, long now) throws IOException {
        Stay stay = one.stay;
        if (stay != null) {
            one.stay = null;
            open.remove(stay);
            count(stay.blocker, -1);
            stay.end(trace, now);
        }
        one.early &= one.state == null;
        one.settled = false;
        one.runs = false;
        one.progress = Seen.UNREAD;
        one.since = now;
    }

    private void count(@Nullable RecordedBlocker blocker, int change) {
        int crowd = blocker == null ? 0 : crowds.getOrDefault(blocker, 0) + change;
        if (crowd > 0) {
            crowds.put(blocker, crowd);
        } else {
            crowds.remove(blocker);
        }
    }

    /** What the census remembers of one thread. */
    private static final class Seen {
        static final long UNREAD = Long.MIN_VALUE;

        final WeakReference<Thread> thread;
        final long id;
        final boolean virtual;
        /** One of the JVM's own, or a carrier of virtual threads. */
        final boolean ignored;

        Thread.@Nullable State state;
        long since;
        long progress = UNREAD;
        long owner;
        long checkedAt = -Nanos.SECOND;
        long dumpedAt;
        long patience = LONG;
        long lastPlace;
        /** It has not moved since the attach. */
        boolean early;
        /** It stands, and has been dumped or passed over. */
        boolean settled;
        /** It seemed to stand, but may only be short of a core. */
        boolean runs;

        @Nullable
        Stay stay;

        Seen(Thread thread, long id, long now, boolean early) {
            this.thread = new WeakReference<>(thread);
            this.id = id;
            this.early = early;
            since = now;
            virtual = JdkInternals.isVirtual(thread);
            ThreadGroup group = thread.getThreadGroup();
            ignored =
                    !virtual && (group == null || group.getParent() == null || ThreadTable.runsVirtualThreads(thread));
        }
    }
}
