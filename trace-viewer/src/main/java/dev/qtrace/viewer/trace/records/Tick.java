package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Required;

/** The trace is whole up to {@code time}. The cost is that since the last tick. */
public record Tick(@Required long time, AgentCost cost) implements TraceRecord {}
