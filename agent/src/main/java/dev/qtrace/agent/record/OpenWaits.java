package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Link;
import dev.qtrace.agent.probe.Operations;
import dev.qtrace.agent.probe.ThreadState;
import dev.qtrace.agent.probe.Tracing;
import dev.qtrace.agent.probe.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Counts the waits that have not ended, and writes the long ones: when they get long, while they last, and at their end. */
final class OpenWaits {
    private static final long LONG = 200 * Nanos.MILLISECOND;

    /** For a consumer whose waits keep timing out, which is how some are idle. */
    private static final long LONG_WHEN_POLLING = 5 * Nanos.SECOND;

    private static final int MOST_ANNOUNCED = 4096;
    private static final int MOST_OF_A_GROUP = 16;
    private static final int MOST_NEW_IN_A_TICK = 128;

    /** Beyond this many, reminders of stuck producers share the idle bandwidth too. */
    private static final int MOST_URGENT_REMINDERS = 200;

    private final Trace trace;
    private final Ledgers ledgers;
    private final ThreadDumps dumps;

    /** Least recently written first. */
    private final Map<ThreadState, Entry> announced = new LinkedHashMap<>();

    private final Set<ThreadState> polling = new HashSet<>();
    private final Map<ThreadRow, Integer> perGroup = new HashMap<>();

    OpenWaits(Trace trace, Ledgers ledgers, ThreadDumps dumps) {
        this.trace = trace;
        this.ledgers = ledgers;
        this.dumps = dumps;
    }

    void update(List<ThreadState> threads, long now, boolean finishing) throws IOException {
        closeEnded(now, finishing);
        List<Entry> fresh = new ArrayList<>();
        for (ThreadState thread : threads) {
            long since = thread.unclaimedSince;
            if (since != ThreadState.NOT_WAITING && since < now && thread.get() != null) {
                claim(thread, since, now, finishing, fresh);
            }
        }
        announce(fresh, now);
        remind(now, finishing);
    }

    /** Forgets a thread that has ended. */
    void forget(ThreadState thread) {
        polling.remove(thread);
    }

    private void claim(ThreadState thread, long since, long now, boolean finishing, List<Entry> fresh) {
        Link link = thread.current;
        QueueLedger ledger = ledgers.find(link.queue);
        int reason = thread.waitReason;
        long start = thread.waitStart;
        int operation = link.operation;
        if (ledger == null || (ledger.row == null && now - start < LONG && !finishing)) {
            return;
        }
        QueueRow row = ledger.row != null && now - start < LONG ? ledger.row : ledgers.rowOf(ledger, now);
        ThreadRow threadRow = thread.resident ? trace.threads.of(thread) : trace.threads.unattributed(thread.virtual);
        Entry entry = null;
        boolean idle = (reason == Wait.EMPTY || reason == Wait.DELAY) && polling.contains(thread);
        if (now - start >= (idle ? LONG_WHEN_POLLING : LONG) && hasRoom(thread, threadRow, fresh)) {
            entry = new Entry(thread, new WaitRecord(threadRow, row, reason, start));
            entry.record.operation = Operations.name(operation);
            entry.record.holder = thread.holder;
            entry.record.holderOperation = thread.holderOperation;
            // Set before the claim: a thread that stops waiting after a successful claim is sure to see it.
            thread.announcedStart = start;
            announced.put(thread, entry);
            countInGroup(threadRow, 1);
        }
        if (thread.claim(since, now)) {
            row.waiting[reason]++;
            trace.shares.addWaiting(row, threadRow, reason, now - since);
            if (entry != null) {
                fresh.add(entry);
            }
        }
    }

    private boolean hasRoom(ThreadState thread, ThreadRow row, List<Entry> fresh) {
        return fresh.size() < MOST_NEW_IN_A_TICK
                && announced.size() < MOST_ANNOUNCED
                && (!row.isGroup() || perGroup.getOrDefault(row, 0) < MOST_OF_A_GROUP)
                && !announced.containsKey(thread);
    }

    private void countInGroup(ThreadRow row, int change) {
        if (row.isGroup()) {
            perGroup.put(row, perGroup.getOrDefault(row, 0) + change);
        }
    }

    private void announce(List<Entry> fresh, long now) throws IOException {
        List<Thread> threads = new ArrayList<>();
        for (Entry entry : fresh) {
            Thread thread = entry.thread.get();
            if (thread != null) {
                threads.add(thread);
            }
        }
        Map<Long, Snapshot> snapshots = dumps.take(threads);
        for (Entry entry : fresh) {
            Snapshot snapshot = snapshots.get(entry.thread.id);
            // A thread that has stopped waiting meanwhile is somewhere else.
            if (snapshot != null && entry.isStillOpen()) {
                entry.record.stack = dumps.shared(snapshot.frames);
            }
            if (trace.out.admits(Ration.SAMPLES)) {
                entry.write(trace, now);
            }
        }
    }

    private void remind(long now, boolean finishing) throws IOException {
        List<Entry> written = new ArrayList<>();
        int stuck = 0;
        for (Entry entry : announced.values()) {
            int reason = entry.record.reason;
            boolean urgent = (reason == Wait.FULL || reason == Wait.LOCK) && stuck++ < MOST_URGENT_REMINDERS;
            boolean missing = entry.segment != trace.out.segment();
            if ((missing || now - entry.writtenAt >= (finishing ? 1 : Nanos.SECOND))
                    && entry.isStillOpen()
                    && trace.out.admits(missing || urgent ? Ration.SAMPLES : Ration.REMINDERS)) {
                entry.write(trace, now);
                written.add(entry);
            }
        }
        for (Entry entry : written) {
            announced.remove(entry.thread);
            announced.put(entry.thread, entry);
        }
    }

    private void closeEnded(long now, boolean finishing) throws IOException {
        for (Iterator<Entry> all = announced.values().iterator(); all.hasNext(); ) {
            Entry entry = all.next();
            ThreadState thread = entry.thread;
            if (entry.isStillOpen() && !ThreadRows.hasEnded(thread.get())) {
                entry.lastSeen = now;
                continue;
            }
            boolean answered = thread.closedStart == entry.record.start;
            if (!answered && !finishing && now - entry.lastSeen < Nanos.SECOND) {
                continue;
            }
            boolean wasWritten = entry.segment >= 0;
            if (wasWritten) {
                trace.out.insist(Ration.DETAIL);
            }
            if (wasWritten || (answered && trace.out.admits(Ration.DETAIL))) {
                entry.record.writeEnded(
                        trace, answered ? thread.closedEnd : entry.lastSeen, answered ? thread.closedWokenBy : 0);
                trace.waitsWritten++;
            }
            if (answered && thread.closedWokenBy == 0 && thread.resident) {
                polling.add(thread);
            } else {
                polling.remove(thread);
            }
            countInGroup(entry.record.thread, -1);
            all.remove();
        }
    }

    private static final class Entry {
        final ThreadState thread;
        final WaitRecord record;
        long lastSeen = Tracing.now();
        long writtenAt;
        int segment = -1;

        Entry(ThreadState thread, WaitRecord record) {
            this.thread = thread;
            this.record = record;
        }

        boolean isStillOpen() {
            return thread.unclaimedSince != ThreadState.NOT_WAITING && thread.waitStart == record.start;
        }

        void write(Trace trace, long now) throws IOException {
            record.writeOpen(trace, now);
            writtenAt = now;
            segment = trace.out.segment();
        }
    }
}
