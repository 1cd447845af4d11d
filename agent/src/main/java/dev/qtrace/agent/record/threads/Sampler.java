package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.blockers.Blockers;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.Pressure;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/** Chooses the threads to sample in a tick: those around queues under pressure and new blockers, and now and then all that move. */
public final class Sampler {
    private static final int MOST_IN_A_TICK = 32;
    private static final int MOST_CONSUMERS = 12;
    private static final int MOST_OTHERS = 6;
    private static final int MOST_IN_A_ROUND = 24;

    private final Trace trace;
    private final QueueReaders readers;
    private final SampleWriter writer;
    private final UnprobedWaits unprobedWaits;
    private final Blockers blockers;
    private final Rounds rounds = new Rounds();

    /** After an attach, all that moves is news: at once, and then at growing intervals. */
    private long nextNews;

    private long elapsed;
    private int turn;

    Sampler(Trace trace, QueueReaders readers, SampleWriter writer, UnprobedWaits unprobedWaits, Blockers blockers) {
        this.trace = trace;
        this.readers = readers;
        this.writer = writer;
        this.unprobedWaits = unprobedWaits;
        this.blockers = blockers;

        nextNews = trace.settings.attached ? Watched.LONG : Long.MAX_VALUE;
    }

    /** Takes in the tick's counts and waits, which decide whom the next tick samples. */
    public void updatePressure(long now, long sinceLastTick) {
        elapsed = sinceLastTick;
        noteIndirectPressure();
        for (RecordedQueue recorded : trace.queues) {
            recorded.pressure.update(recorded, now, sinceLastTick);
        }
    }

    /** Each thread with the time that its sample stands for. Those around a new blocker are few, so they need no budget. */
    IdentityHashMap<Thread, Long> choose(List<Thread> moving, int heldUp, boolean affordable, long now) {
        if (now >= nextNews) {
            nextNews = 2 * now + Watched.LONG;
            rounds.news(now);
        }
        rounds.news(blockers.lastNew());
        rounds.update(heldUp, now);
        IdentityHashMap<Thread, Long> weights = new IdentityHashMap<>();
        if (affordable) {
            chooseAroundQueues(now, weights);
        }
        blockers.newcomers.choose(moving, now, weights);
        long weight = affordable ? rounds.take(now) : 0;
        if (weight > 0) {
            pick(moving, MOST_IN_A_ROUND, weight, weights);
        }
        return weights;
    }

    /** Queues under pressure first, and from a different one each time, in case not all fit. */
    private void chooseAroundQueues(long now, IdentityHashMap<Thread, Long> weights) {
        turn++;
        for (boolean high : new boolean[] {true, false}) {
            for (int index = 0; index < trace.queues.size() && weights.size() < MOST_IN_A_TICK; index++) {
                RecordedQueue recorded = trace.queues.get((int) ((turn * 7919L + index) % trace.queues.size()));
                if (recorded.pressure.isHigh() == high) {
                    chooseAround(recorded, now, weights);
                }
            }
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

    private void chooseAround(RecordedQueue recorded, long now, IdentityHashMap<Thread, Long> weights) {
        Pressure pressure = recorded.pressure;
        long weight = pressure.sampleWeight(now, elapsed);
        if (weight == 0 || (recorded.threads == null && !recorded.inferred)) {
            return;
        }
        pressure.sampled(now);
        List<Thread> consumers = new ArrayList<>();
        List<Thread> others = new ArrayList<>();
        if (recorded.threads != null) {
            recorded.threads.collect(consumers, others);
        }
        unprobedWaits.collect(recorded, consumers, others);
        boolean otherSideUnknown = (pressure.isHigh() && !pressure.consumersWait())
                ? consumers.isEmpty()
                : others.isEmpty() && recorded.pool == null && recorded.order != Family.Order.DELAY;
        if (otherSideUnknown && pressure.wantsAllThreads(now)) {
            pressure.sawAllThreads();
            rounds.news(Tracing.now());
        }
        if (!pressure.isHigh()) {
            // Its waiting consumers are in the trace as open waits. An idle program's producers need no second look.
            consumers.removeIf(thread -> {
                ThreadState state = ThreadTable.find(JdkInternals.id(thread));
                return state == null
                        || (state.unclaimedSince != ThreadState.NOT_WAITING && state.waitReason != WaitReason.FULL);
            });
            others.removeIf(thread -> writer.hasSampledSince(thread, now - weight / 2));
        }
        pick(consumers, MOST_CONSUMERS, weight, weights);
        pick(others, MOST_OTHERS, weight, weights);
        if (recorded.waiting[WaitReason.LOCK] > 0) {
            pickLockHolders(consumers, weight, weights);
            pickLockHolders(others, weight, weights);
        }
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
}
