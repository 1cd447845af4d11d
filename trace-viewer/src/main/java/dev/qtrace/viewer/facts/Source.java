package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;
import java.time.Instant;
import java.util.List;

/**
 * What the facts cover.
 *
 * @param started the clock time of time 0
 * @param cpus 0 if unknown
 * @param fromTheStart whether the JVM was watched since it started
 * @param surveyed whether the heap and the bytecode have been read
 * @param gaps what is missing from the facts, each as a clause: {@code damaged lines were skipped}
 */
public record Source(Span span, Instant started, int cpus, boolean fromTheStart, boolean surveyed, List<String> gaps) {}
