package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.blockers.Wakes;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;

/** Writes {@code tick} records: how far the trace is whole, what the agent has cost, and what it has left out. */
final class Heartbeat {
    private long lastWritten;
    private long cpuWritten;
    private long waitsEnded;

    /** A wait is counted before it is written, so it is missed only if it is still unwritten a tick record later. */
    private long waitsEndedEarlier;

    private long lostWaitsWritten;
    private int faultsWritten;

    void update(Trace trace, long now, long waits, boolean finishing) throws IOException {
        waitsEnded += waits;
        if (!finishing && now - lastWritten < 900 * Nanos.MILLISECOND) {
            return;
        }
        lastWritten = now;
        long cpu = Math.max(trace.dumps.cpuNanos(Thread.currentThread()), 0)
                + Math.max(trace.dumps.cpuNanos(trace.lookups.thread), 0);
        long lostWaits =
                Math.max((finishing ? waitsEnded : waitsEndedEarlier) - trace.waitsWritten - lostWaitsWritten, 0);
        int faults = Faults.faults;
        trace.out.insist(Ration.TOTALS);
        trace.out
                .begin("tick")
                .put("time", now)
                .optional("cpuNanos", Math.max(cpu - cpuWritten, 0))
                .optional("lostWaits", lostWaits)
                .optional("lostStacks", Tracing.LOST_STACKS.getAndSet(0))
                .optional("lostSteps", Tracing.LOST_STEPS.getAndSet(0))
                .optional("lostWakes", Wakes.LOST.getAndSet(0))
                .optional("lostExceptions", Tracing.LOST_EXCEPTIONS.getAndSet(0))
                .optional("lostEvents", Tracing.LOST_EVENTS.getAndSet(0))
                .optional("lostOperations", Tracing.LOST_OPERATIONS.getAndSet(0) + Math.max(faults - faultsWritten, 0))
                .end();
        cpuWritten = Math.max(cpu, cpuWritten);
        lostWaitsWritten += lostWaits;
        faultsWritten = faults;
        waitsEndedEarlier = waitsEnded;
    }
}
