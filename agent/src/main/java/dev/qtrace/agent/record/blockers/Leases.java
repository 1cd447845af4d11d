package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.ResourcePool;
import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.tables.Lease;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes who keeps the resources of the pools that are no queues, once a thread has waited for one. */
final class Leases {
    private static final long LONG = 200 * Nanos.MILLISECOND;

    /** A waiter is in the pool's code if one of this many of its innermost frames outside the JDK is. */
    private static final int WAITING_FRAMES = 3;

    private final Map<ResourcePool, RecordedBlocker> waitedOn = new HashMap<>();
    private final Map<Loans.Loan, Lease> lasting = new LinkedHashMap<>();

    /** The pool in whose leasing method, or in whose future, the thread waits; null if there is none. */
    static @Nullable ResourcePool poolAwaited(Snapshot snapshot) {
        ResourcePool pool = ResourcePool.enteredLastBy(snapshot.thread);
        int seen = 0;
        for (StackTraceElement frame : snapshot.frames.elements) {
            String type = frame.getClassName();
            if (pool == null || (!Frames.isInJdk(type) && ++seen > WAITING_FRAMES)) {
                return null;
            }
            String method =
                    type.equals(pool.className) ? pool.method : type.startsWith(pool.className + "$") ? "get" : "";
            if (frame.getMethodName().equals(method)) {
                return pool;
            }
        }
        return null;
    }

    boolean hasBlocker(@Nullable ResourcePool pool) {
        return waitedOn.containsKey(pool);
    }

    void waitsOn(ResourcePool pool, RecordedBlocker blocker) {
        waitedOn.putIfAbsent(pool, blocker);
    }

    void update(Trace trace, long now) throws IOException {
        List<ResourcePool> pools = ResourcePool.all();
        waitedOn.keySet().retainAll(pools);
        Map<Loans.Loan, Lease> ended = new LinkedHashMap<>(lasting);
        for (ResourcePool pool : pools) {
            RecordedBlocker blocker = waitedOn.get(pool);
            for (int slot = 0; slot < pool.loans.slots.length(); slot++) {
                Loans.Loan loan = pool.loans.slots.get(slot);
                if (loan != null && loan.stack != null && now - loan.since >= LONG) {
                    lasting.put(loan, new Lease(loan.thread, loan.since, Frames.of(loan.stack)));
                    loan.stack = null;
                }
                ended.remove(loan);
                Lease lease = lasting.get(loan);
                if (lease != null && blocker != null) {
                    lease.extend(trace, blocker.into != null ? blocker.into : blocker, now);
                }
            }
        }
        lasting.keySet().removeAll(ended.keySet());
        for (Lease lease : ended.values()) {
            lease.end(trace, now);
        }
    }
}
