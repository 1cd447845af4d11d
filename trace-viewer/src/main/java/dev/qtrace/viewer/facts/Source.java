package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;
import java.time.Instant;
import java.util.List;

/**
 * What the facts cover, and what all threads of the JVM share.
 *
 * @param started the clock time of time 0
 * @param cpus 0 if unknown
 * @param fromTheStart whether the JVM was watched since it started
 * @param surveyed whether the heap and the bytecode have been read
 * @param snapshots 0 if the JVM was watched throughout. Otherwise it was only seen at this many moments, each of which stands for
 *     an equal part of the span. Times then only put things in order, and are not to be told.
 * @param gaps what is missing from the facts, each as a clause: {@code damaged lines were skipped}
 */
public record Source(
        Span span,
        Instant started,
        int cpus,
        boolean fromTheStart,
        boolean surveyed,
        int snapshots,
        Resource collector,
        Resource cpu,
        List<String> gaps) {

    /** The time in {@code during} for which the collector held the JVM. */
    public long paused(Span during) {
        return during.slice(collector.overdue(), Overdue::span).stream()
                .mapToLong(pause -> pause.span().overlap(during))
                .sum();
    }

    public boolean isTimed() {
        return snapshots == 0;
    }

    /** How many of the snapshots stand for this much time. */
    public long snapshotsIn(long nanos) {
        return Math.round(span.share(nanos) * snapshots);
    }

    /** Whether, on average, half a thread or more was runnable and did not run. */
    public boolean isShortOfCpu(Span during) {
        return cpu.flows().threads(Count.NANOS_FOR_CPU, during) >= 0.5;
    }
}
