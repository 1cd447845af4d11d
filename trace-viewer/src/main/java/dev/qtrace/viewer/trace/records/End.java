package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** The last line of a trace that was not cut off. */
public record End(@Required long time, @OrUnknown String reason) implements TraceRecord {}
