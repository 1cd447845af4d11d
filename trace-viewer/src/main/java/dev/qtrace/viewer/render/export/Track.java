package dev.qtrace.viewer.render.export;

import dev.qtrace.viewer.values.Span;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The time that is taken on one thread's track. Waits come only roughly in order, so the latest are remembered. */
final class Track {
    private static final int REMEMBERED = 1024;

    final int id;
    private final NavigableMap<Long, Long> endsByStart = new TreeMap<>();
    private long forgottenUntil = Long.MIN_VALUE;

    Track(int id) {
        this.id = id;
    }

    /** Takes the span, unless it may overlap one that was taken before. */
    boolean take(Span span) {
        Map.Entry<Long, Long> previous = endsByStart.lowerEntry(span.end());
        if (span.start() < forgottenUntil || (previous != null && previous.getValue() > span.start())) {
            return false;
        }
        endsByStart.merge(span.start(), span.end(), Math::max);
        if (endsByStart.size() > REMEMBERED) {
            forgottenUntil = endsByStart.pollFirstEntry().getValue();
        }
        return true;
    }
}
