package dev.qtrace.viewer.diagnose.finding;

import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One thing that went wrong, with its cause.
 *
 * @param on the queue or blocker; null for a deadlock that involves none that the trace defines
 * @param waiting the threads that suffer
 * @param consequences other queues and blockers that are in trouble only because of this
 * @param chain who waits on what, the victims first; the culprit's threads come after its last step
 */
public record Finding(
        Kind kind,
        Severity severity,
        @Nullable Blocker on,
        Span span,
        String summary,
        Culprit culprit,
        List<TracedThread> waiting,
        List<String> evidence,
        String advice,
        List<Blocker> consequences,
        List<ChainStep> chain) {

    public Finding(
            Kind kind,
            Severity severity,
            @Nullable Blocker on,
            Span span,
            String summary,
            Culprit culprit,
            List<TracedThread> waiting,
            List<String> evidence,
            String advice) {
        this(kind, severity, on, span, summary, culprit, waiting, List.copyOf(evidence), advice, List.of(), List.of());
    }

    /** Null if it is on a semaphore or another blocker. */
    public @Nullable TracedQueue queue() {
        return on instanceof TracedQueue queue && !queue.isSemaphore() ? queue : null;
    }

    /** Null if it is on a queue. */
    public @Nullable Blocker blocker() {
        return queue() == null ? on : null;
    }

    /** {@code slow consumer on "parsed"}. */
    public String title() {
        return on == null ? kind.words() : kind.words() + " on \"" + on.name() + "\"";
    }

    public boolean isAlarm() {
        return severity != Severity.INFO;
    }

    public Finding withEvidence(String sentence) {
        return withCulprit(
                culprit, Stream.concat(evidence.stream(), Stream.of(sentence)).toList(), advice);
    }

    public Finding withCulprit(Culprit blamed, List<String> reasons, String newAdvice) {
        return new Finding(kind, severity, on, span, summary, blamed, waiting, reasons, newAdvice, consequences, chain);
    }

    public Finding withChain(List<ChainStep> steps) {
        return new Finding(kind, severity, on, span, summary, culprit, waiting, evidence, advice, consequences, steps);
    }

    /** Takes in a finding that this one causes. It is as bad as the worst that it causes. */
    public Finding causing(Finding effect) {
        Stream<Blocker> affected = Stream.concat(Stream.ofNullable(effect.on), effect.consequences.stream());
        return new Finding(
                kind,
                severity.isAtLeast(effect.severity) ? severity : effect.severity,
                on,
                span,
                summary,
                culprit,
                Stream.concat(waiting.stream(), effect.waiting.stream())
                        .distinct()
                        .toList(),
                evidence,
                advice,
                Stream.concat(consequences.stream(), affected)
                        .filter(other -> !other.equals(on))
                        .distinct()
                        .toList(),
                chain);
    }

    /** Its queue, and the queues among its consequences. */
    public List<TracedQueue> queues() {
        return Stream.concat(Stream.ofNullable(on), consequences.stream())
                .filter(blocker -> blocker.kind().equals("queue"))
                .map(TracedQueue.class::cast)
                .toList();
    }
}
