package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.ResourcePool;
import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.record.dumps.Snapshot;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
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
        for (ResourcePool pool : pools) {
            for (int slot = 0; slot < pool.loans.slots.length(); slot++) {
                Loans.Loan loan = pool.loans.slots.get(slot);
                if (loan != null && loan.stack != null && now - loan.since >= LONG) {
                    lasting.put(loan, new Lease(pool, Frames.of(loan.stack)));
                    loan.stack = null;
                }
            }
        }
        for (Iterator<Map.Entry<Loans.Loan, Lease>> all = lasting.entrySet().iterator(); all.hasNext(); ) {
            Map.Entry<Loans.Loan, Lease> entry = all.next();
            Lease lease = entry.getValue();
            RecordedBlocker blocker = waitedOn.get(lease.pool);
            blocker = blocker != null && blocker.into != null ? blocker.into : blocker;
            if (entry.getKey().returned || lease.pool.get() == null) {
                all.remove();
                if (lease.blocker != null) {
                    trace.out.insist(Ration.DETAIL);
                    lease.write(trace, entry.getKey(), lease.blocker, now, true);
                }
            } else if (blocker != null
                    && (blocker != lease.blocker || lease.segment != trace.out.segment())
                    && trace.out.admits(Ration.DETAIL)) {
                lease.write(trace, entry.getKey(), blocker, now, false);
            }
        }
    }

    /** A lease that has lasted, with the blocker and the segment of its last record. */
    private static final class Lease {
        final ResourcePool pool;
        final @Nullable Frames stack;

        @Nullable
        RecordedThread thread;

        @Nullable
        RecordedBlocker blocker;

        int segment;

        Lease(ResourcePool pool, @Nullable Frames stack) {
            this.pool = pool;
            this.stack = stack;
        }

        void write(Trace trace, Loans.Loan loan, RecordedBlocker on, long now, boolean returned) throws IOException {
            thread = thread != null ? thread : trace.threads.of(loan.thread, true);
            long threadId = thread.define(trace.out);
            int blockerId = on.define(trace);
            int stackId = trace.stacks.define(stack);
            trace.out
                    .begin("lease")
                    .put("blocker", blockerId)
                    .put("thread", threadId)
                    .put("time", now)
                    .put("since", loan.since)
                    .optional("stack", stackId)
                    .flag("returned", returned)
                    .end();
            blocker = on;
            segment = trace.out.segment();
        }
    }
}
