package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.Holdup;
import dev.qtrace.viewer.diagnose.graph.Obstacle;
import dev.qtrace.viewer.diagnose.graph.RootSearch;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.kinds.ChainEnds;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows each symptom through the wait graph, and keeps as findings those at which the chains end. Everything on the
 * way is a victim, and is told as the chain.
 */
final class Roots {
    /** Each costs a search, and nobody reads more than this. */
    private static final int MOST_SYMPTOMS = 200;

    private static final int MOST_VICTIMS_TOLD = 4;
    private static final Comparator<Finding> WORST_FIRST = Comparator.comparing(Finding::severity)
            .reversed()
            .thenComparing(Finding::kind)
            .thenComparing(finding -> -finding.consequences().size())
            .thenComparing(finding -> -finding.span().duration());

    /** Something that is held up. {@code index} is the hop of its chain that its finding is on. */
    private static final class Symptom {
        /** Null for waits that are no fault in themselves, as on a future. */
        final @Nullable Finding finding;

        final @Nullable Chain chain;
        final int index;
        final Span span;

        @Nullable
        Symptom cause;

        Symptom(@Nullable Finding finding, @Nullable Chain chain, int index, Span span) {
            this.finding = finding;
            this.chain = chain;
            this.index = index;
            this.span = span;
        }

        Symptom root() {
            return cause == null ? this : cause.root();
        }
    }

    private final WaitGraph graph;
    private final Model model;
    private final List<Symptom> symptoms = new ArrayList<>();

    private Roots(WaitGraph graph) {
        this.graph = graph;
        this.model = graph.model();
    }

    /** {@code found} is what the figures of each queue show, and the cycles. */
    static List<Finding> of(WaitGraph graph, List<Finding> found) {
        Roots roots = new Roots(graph);
        found.stream().sorted(WORST_FIRST).limit(MOST_SYMPTOMS).forEach(roots::follow);
        Holdup.find(graph).forEach(roots::follow);
        return roots.fold();
    }

    private void follow(Finding finding) {
        Obstacle obstacle = Overlaps.obstacleOf(graph, finding);
        if (obstacle == null) {
            symptoms.add(new Symptom(finding, null, 0, finding.span()));
            return;
        }
        Chain chain = RootSearch.from(graph, obstacle, finding.span());
        symptoms.add(new Symptom(withRoot(finding, ChainEnds.withoutSupply(chain)), chain, 0, finding.span()));
        ChainEnds.behind(model, chain, finding.severity()).ifPresent(this::add);
    }

    private void follow(Holdup holdup) {
        Chain chain = RootSearch.from(graph, holdup.obstacle(), holdup.span());
        Optional<ChainEnds.Named> named = ChainEnds.of(model, holdup, chain);
        named.ifPresent(this::add);
        if (named.isEmpty() && holdup.obstacle().purpose() != Purpose.WORK) {
            symptoms.add(new Symptom(null, chain, 0, holdup.span()));
        }
    }

    private void add(ChainEnds.Named named) {
        symptoms.add(new Symptom(
                named.finding(), named.chain(), named.index(), named.finding().span()));
    }

    /** Consumers that wait for another thread's result are victims too: the culprit is where that thread is busy. */
    private Finding withRoot(Finding finding, Chain chain) {
        boolean passesOn = chain.hops().size() > 1
                && chain.end() == Chain.End.BUSY
                && chain.hops().stream().skip(1).anyMatch(hop -> hop.on() instanceof TracedBlocker)
                && chain.hops().stream().allMatch(hop -> hop.isRecorded() && hop.purpose() != Purpose.UNKNOWN)
                && (chain.last().releasers().places().isEmpty()
                        || chain.rootMakesTheResult(model)
                        || chain.root().stream().noneMatch(seen -> seen.doing() == Doing.NETWORK));
        Optional<Culprit> root = passesOn
                ? new Verdict(model, chain, chain.hops().size() - 1, finding.severity()).root("The chain ends at")
                : Optional.empty();
        return root.map(culprit -> finding.withCulprit(
                        culprit,
                        List.of(),
                        "More room or more threads here will not help: they would wait in the same way. Speed up "
                                + culprit.shortMethod("") + "."))
                .orElse(finding);
    }

    private List<Finding> fold() {
        List<Symptom> named = symptoms.stream()
                .filter(symptom -> symptom.finding != null)
                .sorted(Comparator.comparing(Roots::findingOf, WORST_FIRST))
                .toList();
        for (int effect = named.size() - 1; effect >= 0; effect--) {
            findCause(named.get(effect), named);
        }
        symptoms.stream().filter(symptom -> symptom.finding == null).forEach(symptom -> findCause(symptom, named));
        return withoutRepeats(named.stream()
                .filter(symptom -> symptom.cause == null)
                .map(this::withVictims)
                .sorted(WORST_FIRST)
                .toList());
    }

    private static Finding findingOf(Symptom symptom) {
        return Objects.requireNonNull(symptom.finding);
    }

    /** Another finding on the same blocker that says more, or else the first that lies further along its chain. */
    private void findCause(Symptom effect, List<Symptom> named) {
        Finding own = effect.finding;
        List<Symptom> candidates = named.stream()
                .filter(cause -> !cause.root().equals(effect))
                .filter(cause -> findingOf(cause).isAlarm() || (own != null && !own.isAlarm()))
                .toList();
        Stream<Symptom> alike = candidates.stream()
                .filter(cause -> own != null
                        && Overlaps.replaces(
                                model, findingOf(cause), own, named.indexOf(cause) < named.indexOf(effect)));
        List<Chain.Hop> hops = effect.chain == null ? List.of() : effect.chain.hops();
        Stream<Symptom> further = IntStream.range(effect.index, hops.size())
                .boxed()
                .flatMap(index -> candidates.stream()
                        .filter(cause -> Overlaps.coincide(cause.span, effect.span))
                        .filter(cause -> Overlaps.explains(
                                findingOf(cause), hops.get(index), index > effect.index || own == null)));
        effect.cause = Stream.concat(alike, further).findFirst().orElse(null);
    }

    private Finding withVictims(Symptom root) {
        Finding result = findingOf(root);
        List<ChainStep> steps = result.chain().isEmpty() ? steps(root, root) : result.chain();
        Set<Blocker> told = new HashSet<>();
        for (Symptom victim : symptoms) {
            if (victim.equals(root) || !victim.root().equals(root)) {
                continue;
            }
            List<ChainStep> longer = steps(victim, root);
            steps = result.chain().isEmpty() && longer.size() > steps.size() ? longer : steps;
            Finding effect = victim.finding;
            if (effect == null) {
                continue;
            }
            result = result.causing(effect);
            if (effect.on() instanceof TracedQueue queue
                    && !queue.equals(result.on())
                    && told.add(queue)
                    && told.size() <= MOST_VICTIMS_TOLD) {
                result = result.withEvidence(
                        Blame.quoted(queue) + " " + symptom(effect) + ", but only because of this.");
            }
        }
        ChainStep first = steps.isEmpty() ? null : steps.get(0);
        if (first != null
                && first.on() instanceof TracedBlocker
                && first.frame() != null
                && Collections.disjoint(first.threads(), findingOf(root).waiting())) {
            result = result.withEvidence(
                    "That holds up " + ThreadNames.of(first.threads()) + ", at " + first.frame() + ".");
        }
        result = result.withChain(steps);
        return told.size() > MOST_VICTIMS_TOLD
                ? result.withEvidence(
                        "It also affects " + Figures.count(told.size() - MOST_VICTIMS_TOLD, "more queue") + ".")
                : result;
    }

    /** A victim's chain as far as the root's blocker, and from there the root's own, as far as its culprit. */
    private List<ChainStep> steps(Symptom victim, Symptom root) {
        Finding finding = findingOf(root);
        List<Chain.Hop> hops = new ArrayList<>();
        if (victim.chain != null) {
            victim.chain.hops().stream()
                    .takeWhile(hop -> !hop.on().equals(finding.on()))
                    .forEach(hops::add);
            if (hops.size() == victim.chain.hops().size()) {
                return List.of();
            }
            hops.add(victim.chain.hops().get(hops.size()));
        }
        if (root.chain != null && !hops.isEmpty()) {
            ChainEnds.withoutSupply(root.chain).hops().stream()
                    .skip(root.index + 1L)
                    .takeWhile(hop -> Collections.disjoint(
                            hop.threads(), finding.culprit().threads()))
                    .forEach(hops::add);
        }
        if (hops.isEmpty() && finding.on() != null) {
            Blocker on = Objects.requireNonNull(finding.on());
            return List.of(new ChainStep(
                    finding.waiting(), null, on, on.name(), finding.span().duration()));
        }
        return hops.stream().map(hop -> new Blame(model).step(hop)).toList();
    }

    private static String symptom(Finding effect) {
        return switch (effect.kind()) {
            case SLOW_CONSUMER -> "is full as well";
            case BACKLOG -> "has a backlog";
            case REJECTED -> "turns work away";
            case OVERDUE -> "runs its tasks late";
            case POOL_EXHAUSTED -> "is exhausted";
            case DEAD_PRODUCER -> effect.waiting().isEmpty() ? "has lost its periodic task" : "gets nothing";
            case BUSY_POLL -> "is polled in vain too";
            default -> "stands still as well";
        };
    }

    private static Finding withTwin(Finding worst, Finding again) {
        Finding both = worst.causing(again);
        return again.on() instanceof TracedQueue queue
                        && !queue.equals(worst.on())
                        && !worst.consequences().contains(queue)
                        && worst.consequences().size() < MOST_VICTIMS_TOLD
                ? both.withEvidence(Blame.quoted(queue) + " has the same trouble.")
                : both;
    }

    /** The same fault at another time, or on another queue, is one more sentence, not one more finding. */
    private static List<Finding> withoutRepeats(List<Finding> roots) {
        Map<List<Object>, Finding> first = new LinkedHashMap<>();
        for (Finding finding : roots) {
            first.merge(
                    Arrays.asList(
                            finding.kind(),
                            finding.on() instanceof TracedQueue
                                            && finding.culprit().frame() == null
                                    ? finding.on()
                                    : null,
                            finding.culprit().method()),
                    finding,
                    (worst, again) -> worst.span().overlap(again.span()) > 0
                            ? withTwin(worst, again)
                            : worst.withEvidence("It also happened from "
                                    + Figures.moment(again.span().start()) + " to "
                                    + Figures.moment(again.span().end()) + "."));
        }
        return List.copyOf(first.values());
    }
}
