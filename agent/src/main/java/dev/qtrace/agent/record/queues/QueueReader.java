package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.SharedCounts;
import dev.qtrace.agent.probe.state.TimedElement;
import dev.qtrace.agent.probe.state.UseTable;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.RecentThreads;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.tables.CasTotals;
import dev.qtrace.agent.record.tables.QueueThreads;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The recorder's side of one {@link QueueState}: it moves the uses' counts into the queue's record. */
public final class QueueReader implements QueueThreads {
    static final long NEVER = -1;

    /** Fewer calls of size or isEmpty than this are no use of a queue. */
    private static final int MANY_LOOKS = 1000;

    public final QueueState state;
    public final List<UseReader> uses = new ArrayList<>(2);
    final DepthGauge gauge;
    final Tasks tasks = new Tasks();
    private final Stock stock = new Stock();

    /** A pool's workers, or other consumers, that no probe has announced. */
    public final RecentThreads workers = new RecentThreads();

    /** Detail that arrived before the queue had an id. */
    final List<Object> deferred = new ArrayList<>(0);

    CreationSite site;

    @Nullable
    Frames creation;

    /** Null until it is known whether the queue is short-lived. Until then its counts stay in the uses. */
    public @Nullable RecordedQueue recorded;

    public boolean folded;

    /** It lends its elements, and a thread has had to wait for one. */
    boolean scarce;

    /** Its gate is open in this tick, and not just for a look. Without gates it always is. */
    boolean counted = true;

    /** When last counted, it had too many calls for its gate to stay open. */
    boolean busy;

    long suspectUntil;
    long firstUse = NEVER;
    public long lastChange = NEVER;
    long foldedAt;

    /** For a class's overflow: how many of its instances the folded record has been told of. */
    long overflowCounted;

    long goneAt = NEVER;

    /** Inserts since the last time-in-queue sample was placed, and in the last tick. */
    long untimedInserts;

    long recentInserts;

    /** The element that was last picked from a priority queue's array, to see how long it stays. */
    @Nullable
    TimedElement picked;

    private long lastSum;
    private long lastFingerprint;

    QueueReader(QueueState state, CreationSite site) {
        this.state = state;
        this.site = site;
        gauge = new DepthGauge(state, stock);
    }

    boolean isUsed(long now) {
        if (state.type.isGated() && (hasChanged() || state.depth() > 0)) {
            lastChange = now;
        }
        return lastChange != NEVER
                || !uses.isEmpty()
                || state.shared != null
                || !workers.ids().isEmpty()
                || state.overflow;
    }

    /** Notes whether anything has happened, without taking the counts. */
    void watch(long now) {
        long sum = 0;
        for (UseReader reader : uses) {
            long[] counts = reader.use.counts;
            sum += counts[Counts.ENQUEUED] + counts[Counts.DEQUEUED] + counts[Counts.FAILED_OFFERS];
            sum += counts[Counts.EMPTY_POLLS] + (counts[Counts.EMPTY_CHECKS] + counts[Counts.SIZE_CALLS]) / MANY_LOOKS;
        }
        if (sum != lastSum || state.shared != null || (state.pool != null && lastChange == NEVER)) {
            lastSum = sum;
            lastChange = now;
        }
    }

    void collect(Trace trace, RecordedQueue into, long[] scratch, long now, Budget sites) {
        long[] tick = into.tick.counts;
        long inBefore = tick[Counts.ENQUEUED];
        long outBefore = tick[Counts.DEQUEUED] + tick[Counts.REMOVED];
        uses.forEach(UseReader::readInserts);
        SharedCounts shared = state.shared;
        if (shared != null) {
            collectShared(trace, into, shared, scratch, sites);
        }
        int consumers = 0;
        for (int index = uses.size() - 1; index >= 0; index--) {
            UseReader reader = uses.get(index);
            reader.collect(trace, into, scratch, now, sites);
            if (reader.finished) {
                UseTable.retire(reader.use);
                uses.set(index, uses.get(uses.size() - 1));
                uses.remove(uses.size() - 1);
            } else if (reader.isConsumer()) {
                consumers++;
            }
        }
        if (state.consumers != consumers || state.producers != uses.size() - consumers) {
            state.consumers = consumers;
            state.producers = uses.size() - consumers;
        }
        recentInserts = tick[Counts.ENQUEUED] - inBefore;
        untimedInserts += recentInserts;
        long left = tick[Counts.DEQUEUED] + tick[Counts.REMOVED] - outBefore;
        if (recentInserts + left > 0) {
            lastChange = now;
        }
        if (state.tasks && !folded && counted) {
            tasks.pace(trace, state, Math.max(recentInserts, left));
        }
        stock.count(recentInserts, left);
        long depth = gauge.read(trace, recentInserts, left, now);
        if (state.type.family.depth == Family.Depth.SEQUENCES) {
            // A Disruptor's consumers call no method for each element. What their sequences show goes to the first of
            // them.
            credit(trace, into, consumer(trace), Counts.DEQUEUED, gauge.sequences.takeConsumed());
        }
        if (into.ring != null) {
            into.ring.consumers = consumers;
        }
        creditPurged(trace, into);
        if (folded) {
            into.maxDepth = RecordedQueue.UNKNOWN;
        } else if (state.type.family.library.isEmpty()) {
            into.depth = depth;
        }
        into.setProbed(Switch.isOpen() && state.type.probed);
        if ((!into.probed || !counted) && hasChanged()) {
            lastChange = now;
            into.moved();
            gauge.measureAgain();
        }
    }

    /** Where no probe counts, only a change in its fields shows that a queue is in use. */
    private boolean hasChanged() {
        Object queue = state.type.family.library.isEmpty() ? state.get() : null;
        long before = lastFingerprint;
        lastFingerprint = queue == null ? before : (31 * state.type.fingerprint(queue) + stock.left()) << 1 | 1;
        return before != 0 && lastFingerprint != before;
    }

    /** What probes follow from one call to a later one is given up while they may miss that call. */
    void setCounted(boolean now) {
        if (now && !counted) {
            uses.forEach(reader -> reader.use.task = null);
        }
        if (!now || !counted) {
            Loans loans = state.loans;
            if (loans != null) {
                loans.abandon(state);
            }
            state.loanCredit = now && state.type.family.order != Family.Order.HANDOFF ? Loans.FIRST_CREDIT : 0;
            state.taskCredit = 0;
            state.insertTimes = null;
            TimedElement.cancelAll(state);
        }
        counted = now;
    }

    /** Its first consumer; null if no probe has seen one. */
    public @Nullable RecordedThread consumer(Trace trace) {
        return threadThat(UseReader::isConsumer, trace);
    }

    private @Nullable RecordedThread threadThat(Predicate<UseReader> test, Trace trace) {
        UseReader reader = Items.find(uses, test);
        return reader == null ? null : reader.thread(trace);
    }

    /** {@code clear} and its like do not say how many they removed. What the depth shows goes to their last caller. */
    private void creditPurged(Trace trace, RecordedQueue into) {
        long missing = stock.takeMissing();
        if (missing == 0) {
            return;
        }

        for (UseReader reader : uses) {
            missing -= reader.unreadRemovals();
        }
        SharedCounts shared = state.shared;
        if (shared != null) {
            missing -= shared.total(Counts.DEQUEUED) + shared.total(Counts.REMOVED);
        }
        credit(trace, into, threadThat(reader -> reader.use.thread.id == state.purger, trace), Counts.REMOVED, missing);
    }

    /**
     * For the last tick. A consumer can count an element before its producer does, and no later tick will make up for
     * it. What has come out of a queue that began empty has gone in.
     */
    void settle(Trace trace, RecordedQueue into) {
        if (stock.deficit() <= 0 || !state.sawConstructor || into.order == Family.Order.PERMITS) {
            return;
        }
        RecordedThread producer = threadThat(UseReader::isAhead, trace);
        // A class of unknown order can have ways in that no probe sees.
        if (producer != null || into.order != Family.Order.UNKNOWN) {
            credit(trace, into, producer, Counts.ENQUEUED, stock.deficit());
        }
    }

    /** Counts elements that no probe did. {@code to} is null if their thread is not known. */
    public void credit(Trace trace, RecordedQueue into, @Nullable RecordedThread to, int counter, long elements) {
        if (elements > 0) {
            stock.count(counter == Counts.ENQUEUED ? elements : 0, counter == Counts.ENQUEUED ? 0 : elements);
            long[] counts = new long[Counts.LENGTH];
            counts[counter] = elements;
            trace.activities.add(into, to != null ? to : trace.threads.unattributed(false), counts);
        }
    }

    private void collectShared(Trace trace, RecordedQueue into, SharedCounts shared, long[] scratch, Budget sites) {
        boolean any = take(trace, into, shared.ofPlatformThreads, false, scratch);
        any |= take(trace, into, shared.ofVirtualThreads, true, scratch);
        AtomicIntegerArray cas = shared.cas;
        for (int cell = 0; any && cell < cas.length(); cell++) {
            if (cas.get(cell) != 0) {
                CasTotals.add(into, state.type, cell, cas.getAndSet(cell, 0));
            }
        }
        if (any && sites.take()) {
            state.sharedDue = Operations.ROLES;
        }
    }

    private static boolean take(
            Trace trace, RecordedQueue into, AtomicLongArray counts, boolean virtual, long[] scratch) {
        long any = 0;
        for (int index = 0; index < scratch.length; index++) {
            scratch[index] = counts.get(index);
            any |= scratch[index];
        }
        if (any != 0) {
            trace.activities.add(into, trace.threads.unattributed(virtual), scratch);
            for (int index = 0; index < scratch.length; index++) {
                counts.addAndGet(index, -scratch[index]);
            }
        }
        return any != 0;
    }

    /** Drops the uses of a queue that has gone, or those of ended threads on an excluded one, whose counts nobody reads. */
    void retireUses(boolean gone) {
        for (Iterator<UseReader> all = uses.iterator(); all.hasNext(); ) {
            QueueUse use = all.next().use;
            if (gone || ThisJvm.hasEnded(use.thread.get())) {
                UseTable.retire(use);
                all.remove();
            }
        }
    }

    @Override
    public void collect(List<Thread> consumers, List<Thread> others) {
        for (UseReader reader : uses) {
            Thread thread = reader.use.thread.get();
            if (thread != null && thread.isAlive()) {
                (reader.isConsumer() ? consumers : others).add(thread);
            }
        }
        workers.addLiveTo(consumers);
    }
}
