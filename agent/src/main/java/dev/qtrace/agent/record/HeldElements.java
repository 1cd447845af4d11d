package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Counts;
import dev.qtrace.agent.probe.Holds;
import dev.qtrace.agent.probe.QueueState;
import dev.qtrace.agent.probe.Wait;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes who keeps the elements of queues that lend them, and decides for which queues probes go on looking. */
final class HeldElements {
    private static final long LONG = 200 * Nanos.MILLISECOND;
    private static final long TRIAL = 5 * Nanos.SECOND;

    /** Following a take costs about 100 ns, and 5 µs with its stack. */
    private static final int MOST_TAKES_PER_SECOND = 5000;

    private final Trace trace;
    private final Ledgers ledgers;
    private final Map<Holds.Hold, Entry> written = new LinkedHashMap<>();

    HeldElements(Trace trace, Ledgers ledgers) {
        this.trace = trace;
        this.ledgers = ledgers;
    }

    void update(long now, long elapsed) throws IOException {
        long affordable = MOST_TAKES_PER_SECOND * elapsed / Nanos.SECOND;
        long forUnscarce = affordable;
        for (QueueLedger ledger : ledgers.all()) {
            QueueState state = ledger.state;
            Holds holds = state.holds;
            QueueRow row = ledger.row;
            if (state.lending && row != null && !ledger.folded) {
                row.pressure.lending = true;
                long takes = row.tick.counts[Counts.DEQUEUED];
                // Queues that nobody has had to wait for share one allowance.
                ledger.scarce |= row.tick.counts[Counts.WAIT_NANOS + Wait.EMPTY] > 0;
                forUnscarce -= ledger.scarce ? 0 : Math.min(takes, affordable / 4) + 1;
                if (takes <= affordable && (ledger.scarce || forUnscarce >= 0)) {
                    state.holdCredit = (int) (2 * affordable);
                } else if (holds != null) {
                    state.holdCredit = 0;
                    forget(state, holds);
                    continue;
                }
                if (holds != null) {
                    announce(holds, row, now);
                }
            } else if (holds != null && now - holds.since > TRIAL) {
                state.holdCredit = 0;
                forget(state, holds);
            }
        }
        for (Iterator<Map.Entry<Holds.Hold, Entry>> all = written.entrySet().iterator(); all.hasNext(); ) {
            Map.Entry<Holds.Hold, Entry> known = all.next();
            Entry entry = known.getValue();
            if (known.getKey().returned || entry.row.retired) {
                trace.out.insist(Ration.DETAIL);
                write(known.getKey(), entry, now, true);
                all.remove();
            } else if (entry.segment != trace.out.segment() && trace.out.admits(Ration.DETAIL)) {
                write(known.getKey(), entry, now, false);
            }
        }
    }

    /** Returns are no longer seen, so nothing may go on counting as held. */
    private static void forget(QueueState state, Holds holds) {
        state.holds = null;
        for (int slot = 0; slot < holds.slots.length(); slot++) {
            Holds.Hold hold = holds.slots.get(slot);
            if (hold != null) {
                hold.returned = true;
            }
        }
    }

    private void announce(Holds holds, QueueRow row, long now) throws IOException {
        for (int slot = 0; slot < holds.slots.length(); slot++) {
            Holds.Hold hold = holds.slots.get(slot);
            if (hold != null
                    && now - hold.since >= LONG
                    && !written.containsKey(hold)
                    && trace.out.admits(Ration.DETAIL)) {
                Entry entry = new Entry(row, trace.threads.of(hold.thread, true), Frames.of(hold.stack));
                hold.stack = null;
                write(hold, entry, now, false);
                written.put(hold, entry);
            }
        }
    }

    private void write(Holds.Hold hold, Entry entry, long now, boolean returned) throws IOException {
        int queue = entry.row.define(trace);
        long thread = entry.thread.define(trace.out);
        int stack = trace.stacks.define(entry.stack);
        trace.out
                .begin("held")
                .put("queue", queue)
                .put("thread", thread)
                .put("time", now)
                .put("since", hold.since)
                .optional("stack", stack)
                .flag("returned", returned)
                .end();
        entry.segment = trace.out.segment();
    }

    private static final class Entry {
        final QueueRow row;
        final ThreadRow thread;
        final @Nullable Frames stack;
        int segment;

        Entry(QueueRow row, ThreadRow thread, @Nullable Frames stack) {
            this.row = row;
            this.thread = thread;
            this.stack = stack;
        }
    }
}
