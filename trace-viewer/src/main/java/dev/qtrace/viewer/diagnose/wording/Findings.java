package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Resource.Trait.INNER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.norms.Hint;
import dev.qtrace.viewer.diagnose.roots.Cause;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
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
        Map<List<Object>, List<Root>> repeats = new LinkedHashMap<>();
        roots.stream()
                .filter(root -> root.end() != RESTING)
                .forEach(root -> repeats.computeIfAbsent(
                                List.of(
                                        root.episode().node(),
                                        root.episode().symptom(),
                                        root.end(),
                                        root.causes().isEmpty()
                                                ? root.last()
                                                : facts.code()
                                                        .method(root.causes()
                                                                .get(0)
                                                                .typical()
                                                                .stack())),
                                unused -> new ArrayList<>())
                        .add(root));
        List<Finding> drafts = new ArrayList<>(others);
        for (List<Root> alike : repeats.values()) {
            Root told = Collections.max(
                    alike,
                    Comparator.comparing((Root root) -> root.episode().severity())
                            .thenComparingLong(root -> root.episode().severity() == INFO
                                    ? root.episode().span().duration()
                                    : root.episode().span().end()));
            List<Span> spans = Episode.runs(
                    alike.stream().map(root -> root.episode().span()).toList(), 0);
            drafts.add(wording.of(
                    told, spans, hint(facts, told).isPresent() ? INFO : severity(told, spans, facts.span())));
        }
        return merged(drafts, facts.span());
    }

    private static Severity severity(Root told, List<Span> spans, Span whole) {
        long total = spans.stream().mapToLong(Span::duration).sum();
        boolean recurs = told.episode().severity() == INFO
                && (told.episode().symptom() == Symptom.WAITING
                        || told.episode().symptom() == Symptom.OVERDUE)
                && told.end() == BUSY
                && spans.size() >= RECURRING
                && whole.share(total) >= RECURRING_SHARE;
        return recurs ? WARNING : told.episode().severity();
    }

    /** Why a name suggests that the root is no fault, as a clause. */
    public static Optional<String> hint(Facts facts, Root root) {
        Resource resource = root.last().node().resource();
        Optional<Activity> at = root.causes().stream().findFirst().map(Cause::typical);
        List<Frame> sleeping = at.filter(activity -> activity.doing() == Doing.SLEEP)
                .map(activity -> activity.stack().outsideJdk().stream()
                        .dropWhile(Hint.PAUSES::fits)
                        .limit(1)
                        .toList())
                .orElse(List.of());
        if (sleeping.stream().anyMatch(Hint.PACES::fits)) {
            return Optional.of("the waits for " + resource.quoted() + " may be a rate limit");
        }
        if (root.episode().symptom().isQueuedWork()
                && !resource.is(POOL)
                && resource.flows().total(NANOS_IDLE) == 0
                && Stream.of(GIVES, TAKES)
                        .flatMap(resource::calls)
                        .flatMap(call -> facts.code().libraryCalls(call.stack()).stream()
                                .filter(frame -> !frame.packageName()
                                        .equals(new Frame(resource.className(), "", "").packageName()))
                                .limit(1))
                        .anyMatch(frame -> Hint.CACHES.fits(Frame.simpleName(frame.className())))) {
            return Optional.of(resource.quoted() + " grows, and may be a cache");
        }
        boolean atAnEvent = root.episode().symptom() == Symptom.LONG_WAIT
                && !root.last().node().need().isLimit()
                && root.end() != CYCLE
                && root.thrower().isEmpty()
                && !resource.hasSides();
        boolean shutsDown = root.last().waits().stream()
                        .flatMap(wait -> wait.stack().outsideJdk().stream().limit(1))
                        .anyMatch(Hint.SHUTS_DOWN::fits)
                || Hint.SHUTS_DOWN.fits(resource.name())
                || (!root.providers().isEmpty()
                        && root.providers().stream()
                                .allMatch(provider -> provider.call().has(Hint.SHUTS_DOWN::fits)));
        return Optional.of("a wait on " + resource.quoted() + " may be for the program's end")
                .filter(unused -> atAnEvent && shutsDown);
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
            List<Finding> group = Optional.ofNullable(draft.culprit().method())
                    .map(byCulprit::get)
                    .or(() -> sameResource.stream()
                            .filter(known -> known.get(0).span().overlap(draft.span()) > 0)
                            .findFirst())
                    .orElseGet(ArrayList::new);
            if (group.isEmpty()) {
                groups.add(group);
                Optional.ofNullable(draft.culprit().method()).ifPresent(method -> byCulprit.put(method, group));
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
                        .thenComparingLong(finding -> -finding.span().duration()
                                * (1 + finding.waiting().size())))
                .toList();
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
        named(
                        behind.stream()
                                .filter(queue -> queue.isQueue() && lead.kind() != Kind.DEADLOCK)
                                .toList(),
                        " in trouble as well, but only because of this.",
                        " is",
                        " are")
                .ifPresent(evidence::add);
        named(List.copyOf(beside), " the same cause.", " has", " have").ifPresent(evidence::add);
        List<JvmThread> waiting = parts.stream()
                .flatMap(part -> part.waiting().stream())
                .distinct()
                .toList();
        List<JvmThread> bystanders = waiting.stream()
                .filter(thread -> lead.kind() == Kind.DEADLOCK
                        && !lead.culprit().threads().contains(thread))
                .toList();
        if (!bystanders.isEmpty()) {
            evidence.add("Also stuck: " + ThreadNames.of(bystanders) + ".");
        }
        List<ChainStep> chain = parts.stream()
                .filter(part -> Objects.equals(part.on(), lead.on()) && lead.kind() != Kind.DEADLOCK)
                .map(Finding::chain)
                .max(Comparator.comparingInt(List::size))
                .orElse(lead.chain());
        return new Finding(
                lead.kind(),
                Collections.max(parts.stream().map(Finding::severity).toList()),
                lead.on(),
                new Span(
                        lead.span().start(),
                        parts.stream()
                                .mapToLong(part -> part.span().end())
                                .max()
                                .orElseThrow()),
                lead.summary(),
                lead.culprit(),
                waiting,
                evidence,
                lead.advice(),
                Stream.concat(behind.stream(), beside.stream()).toList(),
                chain,
                lead.support());
    }

    private static Optional<String> named(List<Resource> resources, String rest, String singular, String plural) {
        List<String> names = new ArrayList<>(
                resources.stream().limit(MOST_NAMED).map(Resource::quoted).toList());
        if (resources.size() > MOST_NAMED) {
            names.add(Figures.count(resources.size() - MOST_NAMED) + " more");
        }
        return Optional.of(Figures.list(names) + (resources.size() == 1 ? singular : plural) + rest)
                .filter(unused -> !resources.isEmpty());
    }
}
