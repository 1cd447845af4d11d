package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.OrUnknown;

/** Something that the agent wants the user to know. */
public record Notice(
        long time, @OrUnknown String code, @OrUnknown String message) implements TraceRecord {}
