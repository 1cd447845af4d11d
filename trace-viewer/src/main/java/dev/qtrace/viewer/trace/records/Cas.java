package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** The CASes at one site in a queue's code since the last such record. */
public record Cas(
        @Required int queue,
        @Required long time,
        @OrUnknown String site,
        @Amount long attempts,
        @Amount long failures) implements TraceRecord {
    public Cas plus(Cas later) {
        return new Cas(queue, later.time, site, attempts + later.attempts, failures + later.failures);
    }
}
