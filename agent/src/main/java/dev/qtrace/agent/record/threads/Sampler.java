package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.blockers.Blockers;
import dev.qtrace.agent.record.blockers.Newcomers;
import dev.qtrace.agent.record.blockers.Stays;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThreadLists;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.Pressure;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;

/** Chooses the threads to sample in a tick: those around queues under pressure, now and then all that move, and those that they wait for. */
public final class Sampler {
    private static final int MOST_IN_A_TICK = 32;
    private static final int MOST_CONSUMERS = 12;
    private static final int MOST_OTHERS = 6;
    private static final int MOST_IN_A_ROUND = 24;
    private static final int MOST_HOPS = 6;

    private final Trace trace;
    private final QueueReaders readers;
    private final ThreadDumps dumps;
    private final SampleWriter writer;
    private final MonitorWaits monitorWaits;
    private final Blockers blockers;
    private final Stays stays;
    private final Newcomers newcomers;
    private final Rounds rounds = new Rounds();

    /** Microseconds: a dump stops the application, so after a first burst dumps may take 0.3% of its time. */
    private final Budget time = new Budget(120_000, 3000);

    private long lastRound;
    private int turn;

    public Sampler(
            Trace trace,
            QueueReaders readers,
            ThreadDumps dumps,
            MonitorWaits monitorWaits,
            Blockers blockers,
            Stays stays,
            Newcomers newcomers) {
        this.newcomers = newcomers;
        this.blockers = blockers;
        this.stays = stays;
        this.trace = trace;
        this.readers = readers;
        this.dumps = dumps;
        writer = new SampleWriter(trace, readers, dumps, monitorWaits, blockers);
        this.monitorWaits = monitorWaits;
    }

    /** Has every thread that moves sampled soon. */
    void hurry() {
        rounds.news(Tracing.now());
    }

    public void update(long now, long elapsed) throws IOException {
        time.refill(elapsed);
        rounds.news(blockers.lastNew());
        rounds.update(stays.heldUp(), now);
        noteIndirectPressure();
        for (RecordedQueue recorded : trace.queues) {
            recorded.pressure.update(recorded, now, elapsed);
        }
        IdentityHashMap<Thread, Long> weights = new IdentityHashMap<>();
        if (time.available() <= 0 && now - lastRound < Nanos.SECOND) {
            // Each blocker is new only once, so this needs no budget.
            newcomers.choose(stays.moving(), now, weights);
            sample(weights, now, false);
            return;
        }
        turn++;
        // Queues under pressure first, and from a different one each time, in case not all fit.
        for (boolean high : new boolean[] {true, false}) {
            for (int index = 0; index < trace.queues.size() && weights.size() < MOST_IN_A_TICK; index++) {
                RecordedQueue recorded = trace.queues.get((int) ((turn * 7919L + index) % trace.queues.size()));
                if (recorded.pressure.isHigh() == high) {
                    choose(recorded, now, elapsed, weights);
                }
            }
        }
        newcomers.choose(stays.moving(), now, weights);
        long weight = rounds.take(now);
        if (weight > 0) {
            pick(stays.moving(), MOST_IN_A_ROUND, weight, weights);
        }
        if (!weights.isEmpty()) {
            sample(weights, now, true);
            lastRound = now;
        }
    }

    private void noteIndirectPressure() {
        for (QueueReader reader : readers.all()) {
            RecordedQueue recorded = reader.recorded;
            if (recorded == null || reader.folded) {
                continue;
            }
            if (recorded.within != null && recorded.waiting[WaitReason.EMPTY] + recorded.waiting[WaitReason.FULL] > 0) {
                recorded.within.pressure.indirect = true;
            }
            boolean maySpin =
                    reader.state.type.family.depth == Family.Depth.SEQUENCES && recorded.waiting[WaitReason.EMPTY] > 0;
            for (int index = 0; maySpin && index < reader.uses.size(); index++) {
                ThreadState state = reader.uses.get(index).use.thread;
                Thread thread = state.get();
                recorded.pressure.spinning |= thread != null
                        && state.unclaimedSince != ThreadState.NOT_WAITING
                        && BaseMethods.state(thread) == Thread.State.RUNNABLE;
            }
        }
    }

    private void choose(RecordedQueue recorded, long now, long elapsed, IdentityHashMap<Thread, Long> weights) {
        Pressure pressure = recorded.pressure;
        long weight = pressure.sampleWeight(now, elapsed);
        if (weight == 0 || recorded.threads == null) {
            return;
        }
        pressure.sampled(now);
        List<Thread> consumers = new ArrayList<>();
        List<Thread> others = new ArrayList<>();
        recorded.threads.collect(consumers, others);
        monitorWaits.collect(recorded, others);
        boolean otherSideUnknown = (pressure.isHigh() && !pressure.consumersWait())
                ? consumers.isEmpty()
                : others.isEmpty() && recorded.pool == null && recorded.order != Family.Order.DELAY;
        if (otherSideUnknown && pressure.wantsAllThreads(now)) {
            pressure.sawAllThreads();
            rounds.news(Tracing.now());
        }
        if (!pressure.isHigh()) {
            // Its waiting consumers are in the trace as open waits. An idle program's producers need no second look.
            ThreadLists.removeAll(consumers, waitingAmong(consumers));
            ThreadLists.removeAll(others, writer.sampledSince(others, now - weight / 2));
        }
        pick(consumers, MOST_CONSUMERS, weight, weights);
        pick(others, MOST_OTHERS, weight, weights);
        if (recorded.waiting[WaitReason.LOCK] > 0) {
            pickLockHolders(consumers, weight, weights);
            pickLockHolders(others, weight, weights);
        }
    }

    private static List<Thread> waitingAmong(List<Thread> threads) {
        List<Thread> waiting = new ArrayList<>();
        for (Thread thread : threads) {
            ThreadState state = ThreadTable.find(JdkInternals.id(thread));
            if (state == null
                    || (state.unclaimedSince != ThreadState.NOT_WAITING && state.waitReason != WaitReason.FULL)) {
                waiting.add(thread);
            }
        }
        return waiting;
    }

    /** In a crowd, each thread is sampled in its turn and stands for those that are not. */
    private void pick(List<Thread> threads, int most, long weight, IdentityHashMap<Thread, Long> weights) {
        int count = Math.min(threads.size(), most);
        for (int index = 0; index < count; index++) {
            Thread thread = threads.get((int) (((long) turn * most + index) % threads.size()));
            weights.putIfAbsent(thread, weight * threads.size() / count);
        }
    }

    /** The one thread that is inside an operation and not waiting must not be missed in a crowd. */
    private static void pickLockHolders(List<Thread> threads, long weight, IdentityHashMap<Thread, Long> weights) {
        for (Thread thread : threads) {
            ThreadState state = ThreadTable.find(JdkInternals.id(thread));
            if (state != null
                    && state.current.isActive()
                    && state.unclaimedSince == ThreadState.NOT_WAITING
                    && weights.size() < 2 * MOST_IN_A_TICK) {
                weights.putIfAbsent(thread, weight);
            }
        }
    }

    private void sample(IdentityHashMap<Thread, Long> weights, long now, boolean budgeted) throws IOException {
        List<Thread> next = new ArrayList<>(weights.keySet());
        for (int hop = 0; hop < MOST_HOPS && !next.isEmpty(); hop++) {
            long start = Tracing.now();
            Collection<Snapshot> snapshots = dumps.take(next).values();
            // A long pause is the machine's or the collector's, not the dump's.
            time.spend(
                    budgeted
                            ? (int) Math.min(
                                    (Tracing.now() - start) / 1000, 1500 + 100L * next.size() + 3L * readers.size())
                            : 0);
            next = new ArrayList<>();
            for (Snapshot snapshot : snapshots) {
                long weight = weights.getOrDefault(snapshot.thread, 0L);
                writer.write(snapshot, now, weight);
                if (snapshot.owner != null && weights.putIfAbsent(snapshot.owner, weight) == null) {
                    next.add(snapshot.owner);
                }
            }
        }
    }
}
