package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.CRITICAL;
import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED_IF_OVER;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.WAITS_FOR_ELEMENT;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One stretch of time in which work was owed at one node.
 *
 * @param waits what the threads that were held up did
 * @param ongoing it had not ended when the facts did
 * @param severity how bad it is by its length and size alone
 */
public record Episode(Symptom symptom, Node node, Span span, List<Activity> waits, boolean ongoing, Severity severity) {
    /** At a queue's start caches are cold and work has saved up, so trouble that passes must last this long. */
    private static final long SUSTAINED_AT_START = 2_200 * Span.MILLISECOND;

    /** One that is critical while it lasts, a warning once it has passed, and only of interest if it was short. */
    public static Episode of(Symptom symptom, Node node, Span span, List<Activity> waits, Span whole) {
        boolean ongoing = whole.end() - span.end() <= EPISODE_GAP;
        Flows flows = node.resource().flows();
        Span before = new Span(whole.start(), span.start());
        boolean warm = flows.sum(COMPLETIONS, new Span(before.start(), before.end() - EPISODE_GAP)) > 0
                || flows.sum(WAITS_FOR_ELEMENT, before) >= STEADY_FLOW;
        long needed = ongoing ? SUSTAINED : warm ? SUSTAINED_IF_OVER : SUSTAINED_AT_START;
        return new Episode(
                symptom, node, span, waits, ongoing, span.duration() < needed ? INFO : ongoing ? CRITICAL : WARNING);
    }

    /** Joins the spans that overlap, or that have a break of at most {@code gap} between them. */
    public static List<Span> runs(Collection<Span> spans, long gap) {
        List<Span> runs = new ArrayList<>();
        for (Span span :
                spans.stream().sorted(Comparator.comparingLong(Span::start)).toList()) {
            int last = runs.size() - 1;
            if (last >= 0 && span.start() - runs.get(last).end() <= gap) {
                runs.set(last, runs.get(last).union(span));
            } else {
                runs.add(span);
            }
        }
        return runs;
    }

    /** The same, of the flows that pass the test. */
    public static Stream<Span> runs(Flows flows, long gap, Predicate<Flow> test) {
        return runs(flows.spans(test), gap).stream();
    }

    public Episode rated(Severity other) {
        return new Episode(symptom, node, span, waits, ongoing, other);
    }

    public Episode at(Node other) {
        return new Episode(symptom, other, span, waits, ongoing, severity);
    }

    public Episode atMost(Severity limit) {
        return severity.isAtLeast(limit) ? rated(limit) : this;
    }

    public Resource resource() {
        return node.resource();
    }

    public long sum(Count count) {
        return resource().flows().sum(count, span);
    }

    public Need need() {
        return node.need();
    }
}
