package dev.qtrace.viewer.model.steps;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A queue between two steps. Threads are given by name; locks and conditions appear with their first use.
 *
 * @param depth may be {@code TraceRecord#UNKNOWN}
 * @param slots the length of a heap's array, else {@code TraceRecord#UNKNOWN}
 */
public record QueueState(long depth, long slots, List<Lock> locks, List<Line> conditions, Line parked) {
    /** A lock, whose line is those that have asked for it or been signalled, in that order. */
    public record Lock(@Nullable String owner, Line line) {}

    /** Those that wait at a lock or condition of that name: the first few threads, longest waiting first, and how many there are in all. */
    public record Line(String name, List<String> first, int count) {}
}
