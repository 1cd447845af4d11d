package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Required;
import java.util.List;

/** A stack, innermost frame first. */
public record StackDefinition(@Required int id, @Required List<String> frames) implements TraceRecord {}
