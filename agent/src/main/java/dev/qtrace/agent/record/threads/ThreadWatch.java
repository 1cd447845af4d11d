package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.blockers.Activity;
import dev.qtrace.agent.record.blockers.Blockers;
import dev.qtrace.agent.record.blockers.Stay;
import dev.qtrace.agent.record.blockers.Stays;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.queues.Workers;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The one loop that watches threads. In each tick it reads every thread's state and progress, which stops none. If nothing
 * has changed, the thread's activity is extended. Otherwise that ends, and the thread is due for a stack once it stands still
 * again. All the stacks of a tick are then taken in one batch, within one budget, in this order:
 *
 * <ol>
 *   <li>Threads that have stood still for a while, each once: in a wait that a probe has timed ({@link OpenWaits}), in one that
 *       no probe saw ({@link UnprobedWaits}), or anywhere else ({@link Stays}).
 *   <li>Threads that move, as far as the {@link Sampler} wants them and they leave half the budget, and those that they wait for.
 * </ol>
 */
public final class ThreadWatch {
    /** A thread that is only short of a core gets one sooner than this. */
    private static final long LONG_WHEN_RUNNABLE = 800 * Nanos.MILLISECOND;

    /** Only a full thread dump tells which monitor a thread waits on, and on a busy machine those are slow to set up. */
    private static final long PATIENCE_WITH_DUMPS = 8 * Nanos.SECOND;

    /** Thousands of virtual threads take the budget of many seconds to dump, and the survey does not wait for that. */
    private static final long PATIENCE_WITH_VIRTUAL = Nanos.SECOND;

    private static final long VIRTUAL_PERIOD = 500 * Nanos.MILLISECOND;
    private static final int MOST_VIRTUAL = 2048;
    private static final int MOST_CHECKED = 512;
    private static final int MOST_STANDING = 128;
    private static final int MOST_AT_MONITORS = 32;
    private static final int MOST_HOPS = 6;

    /** Microseconds. A batch stops the application, so after this first burst batches may take 0.4% of its time. */
    private static final int BURST = 400_000;

    private final Budget time = new Budget(BURST, 4000);

    private final ThreadDumps dumps;
    public final Workers workers;
    public final Stays stays;
    public final OpenWaits openWaits;
    public final UnprobedWaits unprobedWaits;
    private final Sampler sampler;
    private final SampleWriter samples;
    private final Map<Long, Watched> watched = new HashMap<>();

    // These three last for one tick.
    private final List<Thread> moving = new ArrayList<>();
    private final Map<Long, Thread> standing = new LinkedHashMap<>();
    private final List<Thread> atMonitors = new ArrayList<>();

    /** By id: the threads that a sampled one turned out to wait for, with the weights of the samples that they are owed. */
    private final Map<Long, Long> owed = new HashMap<>();

    private final long dumpsExpectedBy = Tracing.now() + PATIENCE_WITH_DUMPS;
    private boolean atTheAttach;
    private boolean swept;
    private int heldUp;

    /** How many threads were in no probed wait at the last look. */
    private int unprobed;

    private long nextVirtual;
    private long lastSamples;

    public ThreadWatch(Trace trace, QueueReaders readers, Blockers blockers) {
        workers = new Workers(trace, readers);
        dumps = trace.dumps;
        stays = new Stays(trace, blockers);
        openWaits = new OpenWaits(trace, readers);
        unprobedWaits = new UnprobedWaits(trace, readers, workers);
        samples = new SampleWriter(trace, readers, blockers);
        sampler = new Sampler(trace, readers, samples, unprobedWaits, blockers);
        atTheAttach = trace.settings.attached;
    }

    public int size() {
        return watched.size();
    }

    /** How many of the threads that move were waiting for another thread in this tick. */
    public int heldUp() {
        return heldUp;
    }

    /** Whether every thread that was there at the attach has been dumped once, a crowd of virtual ones aside. */
    public boolean hasSwept() {
        return swept;
    }

    /** The first half of a tick: it ends and extends activities, and finds who is due. */
    public void look(List<Thread> platform, long now, long elapsed, boolean finishing) throws IOException {
        workers.update(platform, now);
        unprobedWaits.update(now, elapsed, finishing);

        forgetThreads();
        heldUp = 0;
        enrol(platform, now);
        if (now >= nextVirtual) {
            nextVirtual = now + VIRTUAL_PERIOD;
            enrol(VirtualThreads.live(watched.size() < platform.size() + MOST_VIRTUAL ? MOST_VIRTUAL : 0), now);
        }
        enrol(stays.update(now), now);
        atTheAttach = false;
        boolean canCheck = dumps.done || now >= dumpsExpectedBy || finishing;
        // In a crowd, a thread waits for its turn. Else the first few hundred would take every tick's checks.
        long turn = unprobed > MOST_CHECKED ? elapsed * (unprobed / MOST_CHECKED + 2) : 0;
        unprobed = 0;
        List<Thread> unchecked = new ArrayList<>();
        List<Thread> waiting = new ArrayList<>();
        for (Iterator<Watched> all = watched.values().iterator(); all.hasNext(); ) {
            Watched one = all.next();
            Thread thread = one.thread.get();
            if (thread == null || !thread.isAlive()) {
                one.endActivity(now);
                all.remove();
            } else if (!one.ignored && readState(one, thread, now) && canCheck) {
                unprobed++;
                if (one.needsCheck(now, turn) && unchecked.size() < MOST_CHECKED) {
                    unchecked.add(thread);
                    if (one.state != Thread.State.RUNNABLE) {
                        waiting.add(thread);
                    }
                } else if (unprobed > MOST_CHECKED || turn > 0) {
                    one.passOver(now);
                }
            }
        }
        Map<Long, Snapshot> glances = dumps.glance(waiting);
        for (Thread thread : unchecked) {
            checkProgress(thread, glances.get(JdkInternals.id(thread)), now, finishing);
        }
        swept = canCheck;
        for (Watched one : watched.values()) {
            swept &= !one.unswept || (one.virtual && now >= PATIENCE_WITH_VIRTUAL);
            if (one.activity != null) {
                one.activity.extend(now, finishing);
            }
        }
    }

    /** The second half: it takes the tick's batch of stacks, and hands each to whoever wanted it. */
    public void dump(List<ThreadState> probed, long now, long elapsed, boolean finishing) throws IOException {
        boolean sampling = !finishing && (time.available() > BURST / 2 || now - lastSamples >= Nanos.SECOND);
        List<Thread> batch = new ArrayList<>();
        if (time.available() > 0 || finishing) {
            openWaits.chooseLong(probed, now, finishing, batch);
            batch.addAll(standing.values());
        }
        if (sampling && !atMonitors.isEmpty() && unprobedWaits.hasMonitorInUse()) {
            batch.addAll(atMonitors);
        }
        Map<Thread, Long> weights = finishing ? new IdentityHashMap<>() : sampler.choose(moving, heldUp, sampling, now);
        addOwners(weights);
        batch.addAll(weights.keySet());

        long start = Tracing.now();
        Map<Long, Snapshot> snapshots = dumps.take(batch);
        // A long pause is the machine's or the collector's, not the dump's.
        time.spend((int) Math.min((Tracing.now() - start) / 1000, batch.isEmpty() ? 0 : 1500 + 100L * batch.size()));

        openWaits.announce(snapshots, now);
        for (Snapshot snapshot : snapshots.values()) {
            Watched one = watched.get(JdkInternals.id(snapshot.thread));
            if (one != null && !one.ignored) {
                explain(one, snapshot, standing.containsKey(one.id), now, finishing);
            }
            Long weight = weights.get(snapshot.thread);
            if (weight != null) {
                samples.write(snapshot, one == null ? null : one.activity, now, weight);
                if (snapshot.owner != null && !weights.containsKey(snapshot.owner)) {
                    owed.put(snapshot.ownerId, weight);
                }
            }
        }
        lastSamples = sampling && !batch.isEmpty() ? now : lastSamples;
        forgetThreads();
        samples.coroutines.clear();
        sampler.updatePressure(now, elapsed);
    }

    /** Has the thread sampled in this tick if the budget allows, also as the coroutine that it runs. */
    public void sampleAs(Thread thread, RecordedThread coroutine, long weight) {
        if (time.available() > BURST / 2) {
            owed.put(JdkInternals.id(thread), weight);
            samples.coroutines.put(JdkInternals.id(thread), coroutine);
        }
    }

    private void forgetThreads() {
        moving.clear();
        standing.clear();
        atMonitors.clear();
    }

    private void enrol(List<Thread> threads, long now) {
        for (Thread thread : threads) {
            watch(thread, now);
        }
    }

    private Watched watch(Thread thread, long now) {
        Watched one = watched.get(JdkInternals.id(thread));
        if (one == null) {
            one = new Watched(thread, now, atTheAttach);
            watched.put(one.id, one);
        }
        return one;
    }

    /** Returns false if a probe times its wait, so that nothing is left to check. */
    private boolean readState(Watched one, Thread thread, long now) throws IOException {
        ThreadState probes = ThreadTable.find(one.id);
        if (probes != null) {
            one.unswept = false;
            // A thread that spun in a call without probes has left that call if a probe has seen it since.
            if (one.spins()) {
                one.endActivity(now);
            }
            if (probes.ignored || probes.unclaimedSince != ThreadState.NOT_WAITING) {
                // A probe saw this wait begin, so whatever the thread does next began after the attach.
                one.early = false;
                one.moved(now);
                return false;
            }
        }
        Thread.State state = BaseMethods.state(thread);
        if (state != one.state) {
            one.moved(now);
            one.state = state;
        }
        if (!one.settled && (!one.hasStoodLong(now) || time.available() <= 0 || one.runs)) {
            moving.add(thread);
            boolean parked = state == Thread.State.TIMED_WAITING && LockSupport.getBlocker(thread) != null;
            boolean waits = parked || state == Thread.State.BLOCKED || state == Thread.State.WAITING;
            heldUp += waits && !(probes != null && probes.current.isWaitedInBy(thread)) ? 1 : 0;
        }
        return true;
    }

    /** {@code glance} is null for a thread that runs, and for a virtual one. */
    private void checkProgress(Thread thread, @Nullable Snapshot glance, long now, boolean finishing)
            throws IOException {
        Watched one = watch(thread, now);
        if (one.virtual) {
            int blocker = System.identityHashCode(LockSupport.getBlocker(thread));
            one.notice(blocker + (VirtualThreads.awaitsCarrier(thread) ? 1L : 0), now);
        } else {
            one.notice(glance != null ? glance.waitedCount + glance.blockedCount : dumps.cpuNanos(thread), now);
        }
        long owner = glance == null ? 0 : glance.ownerId;
        // Nothing counts a virtual thread's waits, so only its stack can tell that it is in the same one.
        boolean doubtful = one.activity != null
                && (owner != one.owner || (one.virtual && now - one.dumpedAt >= (now - one.since) / 2));
        one.owner = owner;
        boolean mayBeRunning = one.runs && (one.virtual || now - one.since < LONG_WHEN_RUNNABLE);
        boolean due = one.unswept
                ? now >= Watched.LONG || finishing
                : one.hasStoodLong(now) && !mayBeRunning && (!one.settled || doubtful);
        if (due && !one.settled && !one.unswept && !one.awaited && stays.hasNoRoomFor(thread)) {
            one.settled = true;
            Tracing.LOST_EVENTS.incrementAndGet();
        } else if (due && standing.size() < MOST_STANDING) {
            standing.put(one.id, thread);
        } else if (one.activity instanceof Stay) {
            ((Stay) one.activity).waitsFor(null, thread);
        } else if (one.activity == null && one.state == Thread.State.BLOCKED && atMonitors.size() < MOST_AT_MONITORS) {
            atMonitors.add(thread);
        }
    }

    /** Adds whom the sampled threads wait for, as far as that shows without a stack, so that one batch has the whole chain. */
    private void addOwners(Map<Thread, Long> weights) {
        List<Thread> waiters = new ArrayList<>(weights.keySet());
        for (int hop = 0; hop < MOST_HOPS && !waiters.isEmpty(); hop++) {
            Map<Long, Snapshot> glances = dumps.glance(waiters);
            List<Thread> owners = new ArrayList<>();
            for (Thread waiter : waiters) {
                Thread owner = ownerFor(waiter, glances.get(JdkInternals.id(waiter)));
                if (owner != null && weights.putIfAbsent(owner, weights.get(waiter)) == null) {
                    owners.add(owner);
                }
            }
            waiters = owners;
        }
        for (Map.Entry<Long, Long> sample : owed.entrySet()) {
            Thread owner = threadWithId(sample.getKey());
            if (owner != null) {
                weights.putIfAbsent(owner, sample.getValue());
            }
        }
        owed.clear();
    }

    private @Nullable Thread ownerFor(Thread waiter, @Nullable Snapshot glance) {
        Object blocker = LockSupport.getBlocker(waiter);
        if (blocker == null) {
            return glance == null ? null : threadWithId(glance.ownerId);
        }
        return blocker instanceof FutureTask ? JdkInternals.runner(blocker) : JdkInternals.owner(blocker);
    }

    private @Nullable Thread threadWithId(long id) {
        Watched one = watched.get(id);
        return one == null || one.ignored ? null : one.thread.get();
    }

    /** Holds a thread's stack against its activity, and begins one if it has none and waits. */
    private void explain(Watched one, Snapshot snapshot, boolean due, long now, boolean finishing) throws IOException {
        boolean sweeping = due && one.unswept;
        boolean stands = due && one.hasStoodLong(now) && snapshot.state == one.state;
        one.unswept &= !due;
        one.dumpedAt = now;
        ThreadState probes = ThreadTable.find(one.id);
        if (probes != null && probes.unclaimedSince != ThreadState.NOT_WAITING) {
            return;
        }
        if (one.activity != null && !one.isStillAt(snapshot.frames)) {
            one.endActivity(now);
            one.moved(now);
        } else if (one.activity == null) {
            long start = sweeping ? Activity.BEFORE_ATTACH : one.start();
            one.activity = unprobedWaits.begin(snapshot, probes, start, stands || sweeping, now);
            if (one.activity != null) {
                one.settled = true;
            } else if (stands) {
                beginStay(one, snapshot, now);
            }
            if (one.activity != null) {
                one.activity.extend(now, finishing);
            }
        }
        if (one.activity instanceof Stay) {
            ((Stay) one.activity).waitsFor(snapshot.owner, snapshot.thread);
        }
        if (snapshot.owner != null && VirtualThreads.awaitsCarrier(snapshot.owner)) {
            Watched owner = watch(snapshot.owner, now);
            owner.awaited = true;
            owner.settled &= owner.activity != null;
        }
    }

    private void beginStay(Watched one, Snapshot snapshot, long now) {
        if (Stays.mayAwaitInitializer(snapshot) && (one.virtual || now - one.since < LONG_WHEN_RUNNABLE)) {
            one.runs = true;
            return;
        }
        one.settled = true;
        if (snapshot.awaitsCarrier
                ? one.awaited || !stays.hasNoRoomFor(snapshot.thread)
                : snapshot.frames.elements.length > 0 && !Blockers.isInQueue(snapshot)) {
            one.standsAt(snapshot.frames);
            one.activity = stays.begin(snapshot, one.start());
        }
    }
}
