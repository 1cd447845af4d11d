package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.Settings;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.survey.facts.Failure;
import dev.qtrace.agent.survey.heap.NamedFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The trace being written: its settings, its writer, the sources of names and stacks, and the tables that its records refer to. */
public final class Trace {
    public final Settings settings;
    public final ThreadDumps dumps = new ThreadDumps();

    public final TraceWriter out;
    public final Lookups lookups;
    public final NamedFields fields;
    public final Stacks stacks;
    public final RecordedThreads threads;
    public final Activities activities = new Activities();
    public final List<RecordedQueue> queues = new ArrayList<>();
    public final List<RecordedBlocker> blockers = new ArrayList<>();

    public long waitsWritten;

    /** Steps that are still unwritten at this time are dropped, so that the totals get out before the JVM ends. */
    public volatile long stepsDeadline = Long.MAX_VALUE;

    private int lastId;
    private int busyQueues;

    /** Where the next tick starts to write, so that a short bandwidth serves every queue in turn. */
    private int turn;

    public Trace(Settings settings, TraceWriter out, Lookups lookups) {
        this.settings = settings;
        this.out = out;
        this.lookups = lookups;
        fields = new NamedFields(lookups.instrumentation);
        stacks = new Stacks(out, lookups);
        threads = new RecordedThreads(out);
    }

    public RecordedQueue addQueue(String className, Family.Order order, long time, long firstUse) {
        RecordedQueue recorded = new RecordedQueue(nextId(), className, order, time, firstUse);
        queues.add(recorded);
        return recorded;
    }

    /** Begins a record about a queue or blocker. */
    public TraceWriter begin(String type, RecordedResource resource) throws IOException {
        return out.begin(type).put(resource.type, resource.define(this));
    }

    /** Begins a record about a thread. */
    public TraceWriter begin(String type, RecordedThread thread) throws IOException {
        return out.begin(type).put("thread", thread.define(out));
    }

    /** Adds an exception to the record in hand. */
    public TraceWriter describe(Failure failure) throws IOException {
        return out.put("exception", failure.exception)
                .optional("stack", stacks.define(failure.stack))
                .optional("cause", failure.cause)
                .optional("causeStack", stacks.define(failure.causeStack));
    }

    /** Queues and blockers share one series of ids. */
    public int nextId() {
        return ++lastId;
    }

    /** Ends the tick for every queue. Returns the number of waits that ended in it. */
    public long writeTotals(long now, boolean finishing) throws IOException {
        long waits = 0;
        busyQueues = 0;
        for (RecordedQueue recorded : queues) {
            recorded.intervals.add(this, now);
            waits += recorded.tick.sum(Counts.WAITS, Counts.WAIT_NANOS);
            busyQueues += recorded.intervals.isBusy() ? 1 : 0;
            recorded.startTick();
        }
        for (RecordedQueue recorded : queues) {
            if (recorded.pressure.isHigh()) {
                recorded.intervals.writeIfDue(this, 0, false);
            }
        }
        Set<RecordedQueue> done = new HashSet<>();
        for (int served = 0; served < queues.size(); served++) {
            turn = (turn + 1) % queues.size();
            if (!write(queues.get(turn), now, finishing)) {
                turn--;
                break;
            }
            if (queues.get(turn).retired) {
                done.add(queues.get(turn));
            }
        }
        queues.removeAll(done);
        activities.writeDue(this, now, finishing);
        return waits;
    }

    /** Whether a queue has changed of late, or is under pressure. */
    public boolean hasBusyQueue() {
        return busyQueues > 0 || Items.any(queues, queue -> queue.pressure.isHigh());
    }

    private boolean write(RecordedQueue recorded, long now, boolean finishing) throws IOException {
        boolean last = finishing || recorded.retired;
        if (!recorded.intervals.writeIfDue(this, busyQueues, last)) {
            return false;
        }
        if (recorded.cas != null) {
            recorded.cas.writeIfDue(this, recorded, now, last);
        }
        recorded.refresh(this, Ration.TOTALS);
        return true;
    }
}
