package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** The CPU time that the process got, and that its threads wanted and did not get. */
public record Load(
        @Required long start,
        @Amount long duration,
        @Amount long cpuNanos,
        @Amount long runQueueNanos,
        @Amount long throttledNanos)
        implements Timed {
    public Load plus(Load later) {
        return new Load(
                start,
                later.end() - start,
                cpuNanos + later.cpuNanos,
                runQueueNanos + later.runQueueNanos,
                throttledNanos + later.throttledNanos);
    }
}
