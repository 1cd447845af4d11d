package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One thing that went wrong, with its cause.
 *
 * @param queue null for a deadlock that involves no known queue
 * @param waiting the threads that suffer
 * @param consequences other queues that are in trouble only because of this
 */
public record Finding(
        Kind kind,
        Severity severity,
        @Nullable TracedQueue queue,
        Span span,
        String summary,
        Culprit culprit,
        List<TracedThread> waiting,
        List<String> evidence,
        String advice,
        List<TracedQueue> consequences) {

    Finding(
            Kind kind,
            Severity severity,
            @Nullable TracedQueue queue,
            Span span,
            String summary,
            Culprit culprit,
            List<TracedThread> waiting,
            List<String> evidence,
            String advice) {
        this(kind, severity, queue, span, summary, culprit, waiting, List.copyOf(evidence), advice, List.of());
    }

    /** {@code slow consumer on "parsed"}. */
    public String title() {
        return queue == null ? kind.words() : kind.words() + " on \"" + queue.name() + "\"";
    }

    Finding withEvidence(String sentence) {
        return new Finding(
                kind,
                severity,
                queue,
                span,
                summary,
                culprit,
                waiting,
                Stream.concat(evidence.stream(), Stream.of(sentence)).toList(),
                advice,
                consequences);
    }

    /** Takes in a finding that this one causes. It is as bad as the worst that it causes. */
    Finding causing(Finding effect) {
        Stream<TracedQueue> affected = Stream.concat(Stream.ofNullable(effect.queue), effect.consequences.stream());
        return new Finding(
                kind,
                severity.isAtLeast(effect.severity) ? severity : effect.severity,
                queue,
                span,
                summary,
                culprit,
                Stream.concat(waiting.stream(), effect.waiting.stream())
                        .distinct()
                        .toList(),
                evidence,
                advice,
                Stream.concat(consequences.stream(), affected)
                        .filter(other -> !other.equals(queue))
                        .distinct()
                        .toList());
    }
}
