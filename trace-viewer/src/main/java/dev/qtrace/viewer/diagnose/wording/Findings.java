package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.MACHINE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;
import static dev.qtrace.viewer.facts.Resource.Trait.INNER;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Makes one finding of all the episodes that have one root. */
public final class Findings {
    /** Short episodes add up to an alarm if there are this many, so that they are no accident. */
    private static final int RECURRING = 3;

    /** And if they take this share of the time. */
    private static final double RECURRING_SHARE = 0.1;

    private static final int MOST_NAMED = 3;

    private Findings() {}

    /** The worst first. {@code others} are the findings that come from no episode. */
    public static List<Finding> of(Facts facts, List<Root> roots, List<Finding> others) {
        Wording wording = new Wording(facts);
        List<Root> owed = roots.stream().filter(root -> root.end() != RESTING).toList();
        Function<Root, Object> cause = root -> root.typical()
                .<Object>map(at -> facts.code().method(at.stack()))
                .orElse(root.last().node());
        Function<Root, Object> sameness =
                root -> List.of(root.episode().node(), root.symptom(), root.end(), cause.apply(root));
        List<Finding> drafts = new ArrayList<>(others);
        for (List<Root> alike : Group.by(owed, sameness)) {
            ToLongFunction<Root> rank = root -> root.severity() == INFO
                    ? root.span().duration()
                    : root.span().end();
            Root told =
                    Collections.max(alike, Comparator.comparing(Root::severity).thenComparingLong(rank));
            List<Span> spans = Episode.runs(alike.stream().map(Root::span).toList(), 0);
            boolean lowered = Lowering.of(facts.code(), told).isPresent();
            drafts.add(wording.of(told, spans, lowered ? INFO : severity(told, spans, facts.span())));
        }
        return merged(drafts, facts.span());
    }

    private static Severity severity(Root told, List<Span> spans, Span whole) {
        long total = spans.stream().mapToLong(Span::duration).sum();
        boolean recurs = told.severity() == INFO
                && (!told.symptom().isQueuedWork() || told.symptom() == Symptom.STANDSTILL)
                && told.symptom() != Symptom.REFUSED
                && told.episode().need() != Need.SIGNAL
                && (told.end() == BUSY || told.end() == MACHINE)
                && spans.size() >= RECURRING
                && whole.share(total) >= RECURRING_SHARE;
        return recurs ? WARNING : told.severity();
    }

    /** Drafts have one root if they blame one method, or are about one resource at one time. The nearest to the root tells it. */
    private static List<Finding> merged(List<Finding> drafts, Span whole) {
        drafts.sort(Comparator.comparing((Finding draft) -> !draft.isAlarm())
                .thenComparing(draft -> draft.kind() == Kind.STALLED)
                .thenComparing(draft -> whole.end() - draft.span().end() > SUSTAINED)
                .thenComparing(draft -> draft.kind() == Kind.DEADLOCK || draft.kind() == Kind.POOL_STARVATION
                        ? 0
                        : draft.consequences().size())
                .thenComparing(Finding::kind)
                .thenComparing(
                        draft -> draft.on() == null || !draft.on().is(INNER) || draft.kind() != Kind.POOL_EXHAUSTED)
                .thenComparing(Finding::severity, Comparator.reverseOrder())
                .thenComparingInt(draft -> draft.chain().size())
                .thenComparingLong(draft -> -draft.span().duration()));
        List<List<Finding>> groups = new ArrayList<>();
        Map<String, List<Finding>> byCulprit = new HashMap<>();
        Map<Resource, List<List<Finding>>> byResource = new HashMap<>();
        for (Finding draft : drafts) {
            List<List<Finding>> sameResource = draft.on() == null
                    ? new ArrayList<>()
                    : byResource.computeIfAbsent(draft.on(), unused -> new ArrayList<>());
            List<Finding> group = rootOf(draft)
                    .map(byCulprit::get)
                    .or(() -> sameResource.stream()
                            .filter(known -> known.get(0).span().overlap(draft.span()) > 0)
                            .findFirst())
                    .orElseGet(ArrayList::new);
            if (group.isEmpty()) {
                groups.add(group);
                rootOf(draft).ifPresent(method -> byCulprit.put(method, group));
            }
            group.add(draft);
            sameResource.add(group);
        }
        return groups.stream()
                .map(Findings::one)
                .sorted(Comparator.comparing(Finding::severity)
                        .reversed()
                        .thenComparing(finding -> finding.kind() == Kind.STALLED
                                || finding.culprit().frame() == null)
                        .thenComparing(finding -> finding.kind() != Kind.DEADLOCK)
                        .thenComparing(finding -> !finding.support().seen())
                        // A slow call is where an explanation ends, so any that goes further comes first.
                        .thenComparing(finding -> finding.kind() == Kind.SLOWDOWN)
                        .thenComparingLong(finding -> -finding.span().duration()
                                * (1 + finding.waiting().size())))
                .toList();
    }

    private static Optional<String> rootOf(Finding draft) {
        return draft.kind() == Kind.GC_PAUSE
                ? Optional.of("the collector")
                : Optional.ofNullable(draft.culprit().method());
    }

    private static Finding one(List<Finding> drafts) {
        Finding lead = drafts.get(0);
        List<Finding> parts = drafts.stream()
                .filter(draft -> draft.isAlarm() == lead.isAlarm())
                .toList();
        Set<Resource> behind = new LinkedHashSet<>();
        Set<Resource> beside = new LinkedHashSet<>();
        parts.forEach(part -> (Objects.equals(part.on(), lead.on()) || lead.kind() == Kind.DEADLOCK ? behind : beside)
                .addAll(part.resources().toList()));
        beside.removeAll(behind);
        behind.remove(lead.on());
        List<String> evidence = new ArrayList<>(lead.evidence());
        List<Resource> full = behind.stream().filter(Resource::isQueue).toList();
        named(lead.kind() == Kind.DEADLOCK ? List.of() : full, " is", " are")
                .ifPresent(names -> evidence.add(names + " in trouble as well, but only because of this."));
        named(List.copyOf(beside), " has", " have").ifPresent(names -> evidence.add(names + " the same cause."));
        Set<JvmThread> waiting = new LinkedHashSet<>();
        parts.forEach(part -> waiting.addAll(part.waiting()));
        List<JvmThread> bystanders = new ArrayList<>(waiting);
        bystanders.removeAll(Set.copyOf(lead.culprit().threads()));
        if (lead.kind() == Kind.DEADLOCK && !bystanders.isEmpty()) {
            evidence.add("Also stuck: " + ThreadNames.of(bystanders) + ".");
        }
        List<ChainStep> chain = parts.stream()
                .filter(part -> Objects.equals(part.on(), lead.on()) && lead.kind() != Kind.DEADLOCK)
                .map(Finding::chain)
                .max(Comparator.comparingInt(List::size))
                .orElse(lead.chain());
        long end = parts.stream().mapToLong(part -> part.span().end()).max().orElseThrow();
        return new Finding(
                lead.kind(),
                Collections.max(parts.stream().map(Finding::severity).toList()),
                lead.on(),
                new Span(lead.span().start(), end),
                lead.summary(),
                lead.culprit(),
                List.copyOf(waiting),
                evidence,
                lead.advice(),
                Stream.concat(behind.stream(), beside.stream()).toList(),
                chain,
                lead.support());
    }

    private static Optional<String> named(List<Resource> resources, String singular, String plural) {
        List<String> names = new ArrayList<>(
                resources.stream().limit(MOST_NAMED).map(Resource::quoted).toList());
        if (resources.size() > MOST_NAMED) {
            names.add(Figures.count(resources.size() - MOST_NAMED) + " more");
        }
        return Optional.of(Figures.list(names) + (resources.size() == 1 ? singular : plural))
                .filter(unused -> !resources.isEmpty());
    }
}
