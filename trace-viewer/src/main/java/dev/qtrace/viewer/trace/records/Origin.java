package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Named;
import dev.qtrace.viewer.trace.fields.Field.OrUnknown;

/** Where the classes of a package outside the JDK came from. */
public record Origin(
        @Named("package") @OrUnknown String packageName,
        @OrUnknown String source,
        boolean directory) implements TraceRecord {}
