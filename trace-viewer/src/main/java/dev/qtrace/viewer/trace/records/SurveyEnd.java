package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** A walk of the heap has ended; unless it is {@code complete}, because its budget ran out. */
public record SurveyEnd(
        @Required long time, @Amount long duration, @Amount long objects, boolean complete) implements TraceRecord {}
