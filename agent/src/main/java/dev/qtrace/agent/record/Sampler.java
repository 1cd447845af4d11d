package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Budget;
import dev.qtrace.agent.probe.Family;
import dev.qtrace.agent.probe.JdkInternals;
import dev.qtrace.agent.probe.ThreadState;
import dev.qtrace.agent.probe.ThreadTable;
import dev.qtrace.agent.probe.Tracing;
import dev.qtrace.agent.probe.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Chooses the threads to sample in a tick: those around queues under pressure, and those that they wait for. */
final class Sampler {
    private static final int MOST_IN_A_TICK = 32;
    private static final int MOST_CONSUMERS = 12;
    private static final int MOST_OTHERS = 6;
    private static final int MOST_OF_ALL_THREADS = 400;
    private static final int MOST_HOPS = 6;

    private final Trace trace;
    private final Ledgers ledgers;
    private final ThreadDumps dumps;
    private final SampleWriter writer;
    private final MonitorWaits monitorWaits;

    /** Microseconds: a dump stops the application, so after a first burst dumps may take 0.3% of its time. */
    private final Budget time = new Budget(120_000, 3000);

    private long lastRound;
    private long nextAllThreads;
    private long allThreadsGap = 500 * Nanos.MILLISECOND;
    private boolean allThreadsWanted;
    private int turn;

    Sampler(Trace trace, Ledgers ledgers, ThreadDumps dumps, MonitorWaits monitorWaits) {
        this.trace = trace;
        this.ledgers = ledgers;
        this.dumps = dumps;
        writer = new SampleWriter(trace, ledgers, dumps, monitorWaits);
        this.monitorWaits = monitorWaits;
    }

    void sampleAllThreadsSoon() {
        allThreadsWanted = true;
    }

    void update(long now, long elapsed) throws IOException {
        time.refill(elapsed);
        noteIndirectPressure();
        for (QueueRow row : trace.queues) {
            row.pressure.update(row, now, elapsed);
        }
        if (time.available() <= 0 && now - lastRound < Nanos.SECOND) {
            return;
        }
        Map<Thread, Long> weights = new LinkedHashMap<>();
        turn++;
        // Queues under pressure first, and from a different one each time, in case not all fit.
        for (boolean high : new boolean[] {true, false}) {
            for (int index = 0; index < trace.queues.size() && weights.size() < MOST_IN_A_TICK; index++) {
                QueueRow row = trace.queues.get((int) ((turn * 7919L + index) % trace.queues.size()));
                if (row.pressure.isHigh() == high) {
                    choose(row, now, elapsed, weights);
                }
            }
        }
        if (allThreadsWanted && now >= nextAllThreads) {
            chooseAll(now, elapsed, weights);
        }
        if (!weights.isEmpty()) {
            sample(weights, now);
            lastRound = now;
        }
    }

    private void noteIndirectPressure() {
        for (QueueLedger ledger : ledgers.all()) {
            QueueRow row = ledger.row;
            if (row == null || ledger.folded) {
                continue;
            }
            if (row.within != null && row.waiting[Wait.EMPTY] + row.waiting[Wait.FULL] > 0) {
                row.within.pressure.indirect = true;
            }
            boolean maySpin = ledger.state.type.family.depth == Family.Depth.SEQUENCES && row.waiting[Wait.EMPTY] > 0;
            for (int index = 0; maySpin && index < ledger.links.size(); index++) {
                ThreadState state = ledger.links.get(index).link.thread;
                Thread thread = state.get();
                row.pressure.spinning |= thread != null
                        && state.unclaimedSince != ThreadState.NOT_WAITING
                        && thread.getState() == Thread.State.RUNNABLE;
            }
        }
    }

    private void choose(QueueRow row, long now, long elapsed, Map<Thread, Long> weights) {
        Pressure pressure = row.pressure;
        long weight = pressure.sampleWeight(now, elapsed);
        if (weight == 0 || row.crowd == null) {
            return;
        }
        pressure.sampled(now);
        List<Thread> consumers = new ArrayList<>();
        List<Thread> others = new ArrayList<>();
        row.crowd.collect(consumers, others);
        monitorWaits.collect(row, others);
        boolean otherSideUnknown = (pressure.isHigh() && !pressure.consumersWait())
                ? consumers.isEmpty()
                : others.isEmpty() && row.pool == null && row.order != Family.Order.DELAY;
        if (otherSideUnknown && pressure.wantsAllThreads(now)) {
            pressure.sawAllThreads();
            allThreadsWanted = true;
        }
        if (!pressure.isHigh()) {
            // Its waiting consumers are in the trace as open waits. An idle program's producers need no second look.
            consumers.removeAll(waitingAmong(consumers));
            others.removeAll(writer.sampledSince(others, now - weight / 2));
        }
        pick(consumers, MOST_CONSUMERS, weight, weights);
        pick(others, MOST_OTHERS, weight, weights);
        if (row.waiting[Wait.LOCK] > 0) {
            pickLockHolders(consumers, weight, weights);
            pickLockHolders(others, weight, weights);
        }
    }

    private static Set<Thread> waitingAmong(List<Thread> threads) {
        Set<Thread> waiting = new HashSet<>();
        for (Thread thread : threads) {
            ThreadState state = ThreadTable.find(JdkInternals.id(thread));
            if (state == null || (state.unclaimedSince != ThreadState.NOT_WAITING && state.waitReason != Wait.FULL)) {
                waiting.add(thread);
            }
        }
        return waiting;
    }

    /** In a crowd, each thread is sampled in its turn and stands for those that are not. */
    private void pick(List<Thread> threads, int most, long weight, Map<Thread, Long> weights) {
        int count = Math.min(threads.size(), most);
        for (int index = 0; index < count; index++) {
            Thread thread = threads.get((int) (((long) turn * most + index) % threads.size()));
            weights.putIfAbsent(thread, weight * threads.size() / count);
        }
    }

    /** The one thread that is inside an operation and not waiting must not be missed in a crowd. */
    private static void pickLockHolders(List<Thread> threads, long weight, Map<Thread, Long> weights) {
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

    private void chooseAll(long now, long elapsed, Map<Thread, Long> weights) {
        allThreadsWanted = false;
        nextAllThreads = now + allThreadsGap;
        allThreadsGap = Math.min(2 * allThreadsGap, 60 * Nanos.SECOND);
        for (Thread thread : ThisJvm.threads()) {
            ThreadState state = ThreadTable.find(JdkInternals.id(thread));
            boolean ofJvm =
                    thread.getThreadGroup() != null && thread.getThreadGroup().getParent() == null;
            if (weights.size() < MOST_OF_ALL_THREADS && !ofJvm && (state == null || !state.ignored)) {
                weights.putIfAbsent(thread, elapsed);
            }
        }
    }

    private void sample(Map<Thread, Long> weights, long now) throws IOException {
        List<Thread> next = new ArrayList<>(weights.keySet());
        for (int hop = 0; hop < MOST_HOPS && !next.isEmpty(); hop++) {
            long start = Tracing.now();
            Collection<Snapshot> snapshots = dumps.take(next).values();
            // A long pause is the machine's or the collector's, not the dump's.
            time.spend((int) Math.min((Tracing.now() - start) / 1000, 1500 + 100L * next.size() + 3L * ledgers.size()));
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
