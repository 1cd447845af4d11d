package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Budget;
import dev.qtrace.agent.probe.Counts;
import dev.qtrace.agent.probe.Link;
import dev.qtrace.agent.probe.LinkTable;
import dev.qtrace.agent.probe.Operations;
import dev.qtrace.agent.probe.QueueState;
import dev.qtrace.agent.probe.SharedCounts;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/** The recorder's side of one {@link QueueState}: it moves the links' counts into the queue's row. */
final class QueueLedger implements Crowd {
    static final long NEVER = -1;

    /** Fewer calls of size or isEmpty than this are no use of a queue. */
    private static final int MANY_LOOKS = 1000;

    final QueueState state;
    final List<LinkLedger> links = new ArrayList<>(2);
    final DepthGauge gauge;

    /** A pool's workers that started before the attach. */
    final List<WeakReference<Thread>> earlyWorkers = new ArrayList<>(0);

    /** Detail that arrived before the queue had a row. */
    final List<Object> deferred = new ArrayList<>(0);

    CreationSite site;

    @Nullable
    Frames creation;

    /** Null until it is known whether the queue is short-lived. Until then its counts stay in the links. */
    @Nullable
    QueueRow row;

    boolean folded;

    /** It lends its elements, and a thread has had to wait for one. */
    boolean scarce;

    long firstUse = NEVER;
    long lastChange = NEVER;
    long foldedAt;

    /** For a class's overflow: how many of its instances the folded row has been told of. */
    long overflowCounted;

    long goneAt = NEVER;

    /** Inserts since the last time-in-queue sample was placed, and in the last tick. */
    long unmarkedInserts;

    long recentInserts;

    private long lastSum;

    QueueLedger(QueueState state, CreationSite site) {
        this.state = state;
        this.site = site;
        gauge = new DepthGauge(state);
    }

    boolean isUsed() {
        return !links.isEmpty() || state.shared != null || !earlyWorkers.isEmpty() || state.overflow;
    }

    /** Notes whether anything has happened, without taking the counts. */
    void watch(long now) {
        long sum = 0;
        for (LinkLedger ledger : links) {
            long[] counts = ledger.link.counts;
            sum += counts[Counts.ENQUEUED] + counts[Counts.DEQUEUED] + counts[Counts.FAILED_OFFERS];
            sum += counts[Counts.EMPTY_POLLS] + (counts[Counts.EMPTY_CHECKS] + counts[Counts.SIZE_CALLS]) / MANY_LOOKS;
        }
        if (sum != lastSum || state.shared != null || (state.pool != null && lastChange == NEVER)) {
            lastSum = sum;
            lastChange = now;
        }
    }

    void collect(Trace trace, QueueRow into, long[] scratch, long now, Budget sites) {
        long[] tick = into.tick.counts;
        long inBefore = tick[Counts.ENQUEUED];
        long outBefore = tick[Counts.DEQUEUED] + tick[Counts.REMOVED];
        for (LinkLedger ledger : links) {
            ledger.readInserts();
        }
        SharedCounts shared = state.shared;
        if (shared != null) {
            collectShared(trace, into, shared, scratch, sites);
        }
        int consumers = 0;
        for (int index = links.size() - 1; index >= 0; index--) {
            LinkLedger ledger = links.get(index);
            ledger.collect(trace, into, scratch, now, sites);
            if (ledger.finished) {
                LinkTable.retire(ledger.link);
                links.set(index, links.get(links.size() - 1));
                links.remove(links.size() - 1);
            } else if (ledger.isConsumer()) {
                consumers++;
            }
        }
        if (state.consumers != consumers || state.producers != links.size() - consumers) {
            state.consumers = consumers;
            state.producers = links.size() - consumers;
        }
        recentInserts = tick[Counts.ENQUEUED] - inBefore;
        unmarkedInserts += recentInserts;
        long left = tick[Counts.DEQUEUED] + tick[Counts.REMOVED] - outBefore;
        if (recentInserts + left > 0) {
            lastChange = now;
        }
        long depth = gauge.read(trace.lookups, recentInserts, left, now);
        creditConsumed(trace, into, scratch);
        if (folded) {
            into.maxDepth = QueueRow.UNKNOWN;
        } else {
            into.depth = depth;
        }
    }

    /** A Disruptor's consumers call no method for each element. What their sequences show goes to the first of them. */
    private void creditConsumed(Trace trace, QueueRow into, long[] scratch) {
        long consumed = gauge.takeConsumed();
        if (consumed == 0) {
            return;
        }
        ThreadRow consumer = null;
        for (LinkLedger ledger : links) {
            consumer = consumer == null && ledger.isConsumer() ? ledger.thread(trace) : consumer;
        }
        Arrays.fill(scratch, 0);
        scratch[Counts.DEQUEUED] = consumed;
        trace.shares.add(into, consumer != null ? consumer : trace.threads.unattributed(false), scratch);
    }

    private void collectShared(Trace trace, QueueRow into, SharedCounts shared, long[] scratch, Budget sites) {
        boolean any = take(trace, into, shared.ofPlatformThreads, false, scratch);
        any |= take(trace, into, shared.ofVirtualThreads, true, scratch);
        AtomicIntegerArray cas = shared.cas.get();
        for (int cell = 0; any && cas != null && cell < cas.length(); cell++) {
            if (cas.get(cell) != 0) {
                CasTotals.add(into, state.type, cell, cas.getAndSet(cell, 0));
            }
        }
        if (any && sites.take()) {
            state.sharedDue = Operations.ROLES;
        }
    }

    private static boolean take(Trace trace, QueueRow into, AtomicLongArray counts, boolean virtual, long[] scratch) {
        long any = 0;
        for (int index = 0; index < scratch.length; index++) {
            scratch[index] = counts.get(index);
            any |= scratch[index];
        }
        if (any != 0) {
            trace.shares.add(into, trace.threads.unattributed(virtual), scratch);
            for (int index = 0; index < scratch.length; index++) {
                counts.addAndGet(index, -scratch[index]);
            }
        }
        return any != 0;
    }

    /** For an excluded queue, whose counts nobody reads. */
    void dropEndedLinks() {
        for (Iterator<LinkLedger> all = links.iterator(); all.hasNext(); ) {
            Link link = all.next().link;
            if (ThreadRows.hasEnded(link.thread.get())) {
                LinkTable.retire(link);
                all.remove();
            }
        }
    }

    void retireLinks() {
        for (LinkLedger ledger : links) {
            LinkTable.retire(ledger.link);
        }
        links.clear();
    }

    @Override
    public void collect(List<Thread> consumers, List<Thread> others) {
        for (LinkLedger ledger : links) {
            Thread thread = ledger.link.thread.get();
            if (thread != null && thread.isAlive()) {
                (ledger.isConsumer() ? consumers : others).add(thread);
            }
        }
        for (WeakReference<Thread> worker : earlyWorkers) {
            Thread thread = worker.get();
            if (thread != null && thread.isAlive() && !consumers.contains(thread)) {
                consumers.add(thread);
            }
        }
    }
}
