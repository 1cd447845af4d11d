package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The long loans of some queues or pools, as leases. A lease ends in the first tick that does not find its loan. */
public final class OpenLeases {
    private static final long LONG = 200 * Nanos.MILLISECOND;

    private Map<Loans.Loan, Lease> earlier = new LinkedHashMap<>();
    private Map<Loans.Loan, Lease> found = new LinkedHashMap<>();

    /** {@code on} is null while the trace does not know the pool. There a loan without a stack has no holder yet. */
    public void extend(Trace trace, Loans loans, @Nullable RecordedResource on, long now) throws IOException {
        for (int slot = 0; slot < loans.slots.length(); slot++) {
            Loans.Loan loan = loans.slots.get(slot);
            Lease lease = earlier.remove(loan);
            if (lease == null
                    && loan != null
                    && now - loan.since >= LONG
                    && (loan.stack != null || on instanceof RecordedQueue)) {
                lease = new Lease(loan.thread, loan.since, Frames.of(loan.stack));
                loan.stack = null;
            }
            if (lease != null) {
                found.put(loan, lease);
                lease.extend(trace, on, now);
            }
        }
    }

    public void endOthers(Trace trace, long now) throws IOException {
        for (Lease lease : earlier.values()) {
            lease.end(trace, now);
        }
        earlier = found;
        found = new LinkedHashMap<>();
    }
}
