package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.values.Span;

/** A record of a stretch of time. */
public interface Timed extends TraceRecord {
    long start();

    long duration();

    default long end() {
        return start() + duration();
    }

    default Span span() {
        return new Span(start(), end());
    }
}
