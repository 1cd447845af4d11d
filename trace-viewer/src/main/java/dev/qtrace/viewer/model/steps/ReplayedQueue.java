package dev.qtrace.viewer.model.steps;

import dev.qtrace.viewer.trace.TraceRecord;

/**
 * A queue that has steps.
 *
 * @param description its class, capacity and creation site
 * @param capacity may be {@link TraceRecord#UNKNOWN}
 */
public record ReplayedQueue(int id, String name, String description, long capacity) {}
