package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Frame;
import org.jspecify.annotations.Nullable;

/**
 * The waits that have the same providers.
 *
 * @param place the waiters' innermost frame in the application, or else outside the JDK, where the providers depend on it
 */
public record Vertex(
        Node node,
        @Nullable JvmThread owner,
        @Nullable Resource queuedIn,
        @Nullable Frame place) {}
