package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.tables.OpenLeases;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;

/** Writes who keeps the elements of queues that lend them, and decides for which queues probes go on looking. */
public final class LongLoans {

    private static final long TRIAL = 5 * Nanos.SECOND;

    /** Following a take costs about 100 ns, and 5 µs with its stack. */
    private static final int MOST_TAKES_PER_SECOND = 5000;

    private final OpenLeases open = new OpenLeases();

    public void update(Trace trace, QueueReaders readers, long now, long elapsed) throws IOException {
        long affordable = MOST_TAKES_PER_SECOND * elapsed / Nanos.SECOND;
        long forUnscarce = affordable;
        for (QueueReader reader : readers.all()) {
            QueueState state = reader.state;
            Loans loans = state.loans;
            RecordedQueue recorded = reader.recorded;
            if (state.lending && recorded != null && !reader.folded) {
                recorded.pressure.lending = true;
                long takes = recorded.tick.counts[Counts.DEQUEUED];
                // Queues that nobody has had to wait for share one allowance.
                reader.scarce |= recorded.tick.counts[Counts.WAIT_NANOS + WaitReason.EMPTY] > 0;
                forUnscarce -= reader.scarce ? 0 : Math.min(takes, affordable / 4) + 1;
                if (reader.counted && takes <= affordable && (reader.scarce || forUnscarce >= 0)) {
                    state.loanCredit = (int) (2 * affordable);
                } else if (loans != null) {
                    loans.abandon(state);
                    continue;
                }
                if (loans != null) {
                    open.extend(trace, loans, recorded, now);
                }
            } else if (loans != null && now - loans.since > TRIAL) {
                loans.abandon(state);
            }
        }
        open.endOthers(trace, now);
    }
}
