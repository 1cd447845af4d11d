package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Counts;
import dev.qtrace.agent.probe.Family;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The trace being written: the writer, and the tables of what its records refer to. */
final class Trace {
    final TraceWriter out;
    final Lookups lookups;
    final Stacks stacks;
    final ThreadRows threads;
    final Shares shares = new Shares();
    final List<QueueRow> queues = new ArrayList<>();

    long waitsWritten;

    /** Steps that are still unwritten at this time are dropped, so that the totals get out before the JVM ends. */
    volatile long stepsDeadline = Long.MAX_VALUE;

    private int lastQueueId;
    private int busyQueues;

    /** Where the next tick starts to write, so that a short bandwidth serves every queue in turn. */
    private int turn;

    Trace(TraceWriter out, Lookups lookups) {
        this.out = out;
        this.lookups = lookups;
        stacks = new Stacks(out, lookups);
        threads = new ThreadRows(out);
    }

    QueueRow addQueue(String className, Family.Order order, long time, long firstUse) {
        QueueRow row = new QueueRow(++lastQueueId, className, order, time, firstUse);
        queues.add(row);
        return row;
    }

    /** Ends the tick for every queue. Returns the number of waits that ended in it. */
    long writeTotals(long now, boolean finishing) throws IOException {
        long waits = 0;
        busyQueues = 0;
        for (QueueRow row : queues) {
            row.intervals.add(this, now);
            waits += row.tick.sum(Counts.WAITS, Counts.WAIT_NANOS);
            busyQueues += row.intervals.isBusy() ? 1 : 0;
            row.startTick();
        }
        for (QueueRow row : queues) {
            if (row.pressure.isHigh()) {
                row.intervals.writeIfDue(this, 0, false);
            }
        }
        Set<QueueRow> done = new HashSet<>();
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
        shares.writeDue(this, now, finishing);
        return waits;
    }

    private boolean write(QueueRow row, long now, boolean finishing) throws IOException {
        boolean last = finishing || row.retired;
        if (!row.intervals.writeIfDue(this, busyQueues, last)) {
            return false;
        }
        if (row.cas != null) {
            row.cas.writeIfDue(this, row, now, last);
        }
        if (row.isStale() && out.admits(Ration.TOTALS)) {
            row.define(this);
        }
        return true;
    }
}
