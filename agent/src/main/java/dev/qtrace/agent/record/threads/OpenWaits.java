package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.queues.QueueReaders;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Counts the waits that probes have begun and not ended, and writes the long ones: when they get long, while they last, and at their end. */
public final class OpenWaits {
    private static final long LONG = 200 * Nanos.MILLISECOND;

    /** For a consumer whose waits keep timing out, which is how some are idle. */
    private static final long LONG_WHEN_POLLING = 5 * Nanos.SECOND;

    private static final int MOST_ANNOUNCED = 4096;
    private static final int MOST_OF_A_GROUP = 16;
    private static final int MOST_NEW_IN_A_TICK = 128;

    /** Beyond this many, reminders of stuck producers share the idle bandwidth too. */
    private static final int MOST_URGENT_REMINDERS = 200;

    private final Trace trace;
    private final QueueReaders readers;

    /** Least recently written first. */
    private final Map<ThreadState, Entry> announced = new LinkedHashMap<>();

    /** Those whose stacks are being taken. */
    private final List<Entry> chosen = new ArrayList<>();

    private final Set<ThreadState> polling = Collections.newSetFromMap(new WeakHashMap<>());

    public OpenWaits(Trace trace, QueueReaders readers) {
        this.trace = trace;
        this.readers = readers;
    }

    public void update(List<ThreadState> threads, long now, boolean finishing) throws IOException {
        closeEnded(now, finishing);

        for (ThreadState thread : threads) {
            long since = thread.unclaimedSince;
            if (since != ThreadState.NOT_WAITING && since < now && thread.get() != null) {
                claim(thread, since, now, finishing);
            }
        }
        remind(now, finishing);
    }

    /** Adds the threads whose waits have become long. Their stacks are taken first: once a wait is announced, its probe takes none. */
    void chooseLong(List<ThreadState> threads, long now, boolean finishing, List<Thread> batch) {
        chosen.clear();
        Map<RecordedThread, Integer> groups = new HashMap<>();
        for (Entry entry : announced.values()) {
            if (entry.record.thread.isGroup()) {
                groups.put(entry.record.thread, groups.getOrDefault(entry.record.thread, 0) + 1);
            }
        }
        for (ThreadState thread : threads) {
            if (chosen.size() >= MOST_NEW_IN_A_TICK || announced.size() + chosen.size() >= MOST_ANNOUNCED) {
                break;
            }
            // Only a wait that this tick has claimed is known to be the one whose fields are read here.
            Entry entry = thread.unclaimedSince == now ? entryIfLong(thread, now, finishing) : null;
            Thread live = thread.get();
            if (entry != null && live != null) {
                RecordedThread recorded = entry.record.thread;
                int inGroup = recorded.isGroup() ? groups.getOrDefault(recorded, 0) : 0;
                if (inGroup < MOST_OF_A_GROUP) {
                    groups.put(recorded, inGroup + 1);
                    chosen.add(entry);
                    batch.add(live);
                }
            }
        }
    }

    /** Takes over the chosen waits that have lasted until their stacks were taken. */
    void announce(Map<Long, Snapshot> snapshots, long now) throws IOException {
        for (Entry entry : chosen) {
            Snapshot snapshot = snapshots.get(entry.thread.id);
            if (snapshot != null && entry.isStillOpen()) {
                entry.record.stack = trace.dumps.shared(snapshot.frames);
                announced.put(entry.thread, entry);
                // Set before the claim: a thread that stops waiting after a successful claim is sure to see it.
                entry.thread.announcedStart = entry.record.start;
                if (entry.thread.claim(now, now)) {
                    entry.record.remind(trace, now, true, false);
                }
            }
        }
        chosen.clear();
    }

    private @Nullable Entry entryIfLong(ThreadState thread, long now, boolean finishing) {
        long start = thread.waitStart;
        int reason = thread.waitReason;
        QueueUse use = thread.current;
        boolean idle = (reason == WaitReason.EMPTY || reason == WaitReason.DELAY) && polling.contains(thread);
        long shortest = finishing ? Nanos.MILLISECOND : idle ? LONG_WHEN_POLLING : LONG;
        QueueReader reader = now - start < shortest ? null : readers.find(use.queue);
        if (reader == null || announced.containsKey(thread)) {
            return null;
        }
        Entry entry =
                new Entry(thread, new WaitRecord(recordedOf(thread), readers.recordedOf(reader, now), reason, start));
        entry.record.operation = Operations.name(use.operation);
        entry.record.taskOf = entry.record.thread.taskInHand();
        entry.record.holder = thread.holder;
        entry.record.holderOperation = thread.holderOperation;
        return entry;
    }

    private void claim(ThreadState thread, long since, long now, boolean finishing) {
        QueueReader reader = readers.find(thread.current.queue);
        int reason = thread.waitReason;
        long start = thread.waitStart;
        if (reader == null || (reader.recorded == null && now - start < LONG && !finishing)) {
            return;
        }
        RecordedQueue recorded =
                reader.recorded != null && now - start < LONG ? reader.recorded : readers.recordedOf(reader, now);
        RecordedThread recordedThread = recordedOf(thread);
        if (thread.claim(since, now)) {
            recorded.waiting[reason]++;
            trace.activities.addWaiting(recorded, recordedThread, reason, now - since);
        }
    }

    private RecordedThread recordedOf(ThreadState thread) {
        return thread.resident ? trace.threads.of(thread) : trace.threads.unattributed(thread.virtual);
    }

    private void remind(long now, boolean finishing) throws IOException {
        int stuck = 0;
        for (Entry entry : new ArrayList<>(announced.values())) {
            boolean urgent = entry.record.isUrgent() && stuck++ < MOST_URGENT_REMINDERS;
            if (entry.isStillOpen() && entry.record.remind(trace, now, urgent, finishing)) {
                announced.remove(entry.thread);
                announced.put(entry.thread, entry);
            }
        }
    }

    private void closeEnded(long now, boolean finishing) throws IOException {
        for (Iterator<Entry> all = announced.values().iterator(); all.hasNext(); ) {
            Entry entry = all.next();
            ThreadState thread = entry.thread;
            if (entry.isStillOpen() && !ThisJvm.hasEnded(thread.get())) {
                entry.lastSeen = now;
                continue;
            }
            boolean answered = thread.closedStart == entry.record.start;
            if (!answered && !finishing && now - entry.lastSeen < Nanos.SECOND) {
                continue;
            }
            boolean wasWritten = entry.record.segment >= 0;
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
            all.remove();
        }
    }

    private static final class Entry {
        final ThreadState thread;
        final WaitRecord record;
        long lastSeen = Tracing.now();

        Entry(ThreadState thread, WaitRecord record) {
            this.thread = thread;
            this.record = record;
        }

        boolean isStillOpen() {
            return thread.unclaimedSince != ThreadState.NOT_WAITING && thread.waitStart == record.start;
        }
    }
}
