package dev.qtrace.viewer.model.steps;

import java.util.LinkedHashMap;
import java.util.Map;

/** Calls elements e1, e2, ... as they appear. An element keeps its label from queue to queue. */
final class ElementLabels {
    /** An element that has not been seen for this many others gets a new label. */
    private static final int REMEMBERED = 500_000;

    private final Map<Long, Long> numbers = new LinkedHashMap<>(16, 0.75f, true);
    private long newest;

    String of(long identityHash) {
        long number = numbers.computeIfAbsent(identityHash, unused -> ++newest);
        if (numbers.size() > REMEMBERED) {
            numbers.remove(numbers.keySet().iterator().next());
        }
        return "e" + number;
    }
}
