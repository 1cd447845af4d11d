package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.OrUnknown;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** A thread, or with a negative id a group of folded threads. A later one replaces an earlier one. */
public record ThreadDefinition(
        @Required long id, @OrUnknown String name, boolean virtual, boolean daemon, boolean group)
        implements TraceRecord {}
