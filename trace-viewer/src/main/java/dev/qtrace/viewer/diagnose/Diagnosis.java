package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;

import dev.qtrace.viewer.diagnose.demand.Demand;
import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Unknown;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.roots.Account;
import dev.qtrace.viewer.diagnose.roots.Analysis;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.waste.Waste;
import dev.qtrace.viewer.diagnose.wording.Culprits;
import dev.qtrace.viewer.diagnose.wording.Findings;
import dev.qtrace.viewer.diagnose.wording.Lowering;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The five passes over one set of facts, and what each of them found.
 *
 * @param findings the root cause first
 * @param unknowns the threads in doubt, longest wait first
 * @param caveats what else speaks against an all-clear, each as a clause
 */
public record Diagnosis(
        Facts facts,
        Graph graph,
        List<Episode> episodes,
        Analysis analysis,
        List<Finding> findings,
        List<Unknown> unknowns,
        List<String> caveats) {
    private static final int MOST_UNKNOWNS = 50;

    public static Diagnosis of(Facts facts) {
        Needs needs = new Needs(facts);
        List<Episode> episodes = Demand.of(facts, needs);
        Graph graph = new Graph(facts, needs);
        Analysis analysis = new Analysis(graph, episodes);
        List<Finding> findings = Findings.of(facts, analysis.roots(), Waste.of(facts));
        List<Unknown> unknowns = unknowns(facts, analysis, findings);
        return new Diagnosis(facts, graph, episodes, analysis, findings, unknowns, caveats(facts, analysis.roots()));
    }

    /** The long waits that are not known to be idleness, less those that a finding tells of or that wait for another's clock. */
    private static List<Unknown> unknowns(Facts facts, Analysis analysis, List<Finding> findings) {
        Set<JvmThread> told = Stream.concat(
                        findings.stream().filter(Finding::isAlarm).flatMap(Finding::threads),
                        analysis.roots().stream()
                                .filter(root ->
                                        root.end() == RESTING && root.episode().ongoing())
                                .flatMap(root -> Activity.threads(root.episode().waits()).stream()))
                .collect(Collectors.toSet());
        Culprits culprits = new Culprits(facts.code());
        List<Unknown> unknowns = new ArrayList<>();
        for (Account account : analysis.accounts()) {
            List<Activity> waits = account.episode().waits().stream()
                    .filter(wait -> !told.contains(wait.thread()))
                    .toList();
            if (!account.reason().isIdle() && !waits.isEmpty()) {
                unknowns.add(new Unknown(
                        culprits.step(account.episode().node(), waits),
                        account.reason().words()));
            }
        }
        // Whoever such a wait is for may be in a loop that never ends.
        if (analysis.accounts().stream().anyMatch(account -> account.reason() == Account.Reason.NO_PROGRESS)
                && !unknowns.isEmpty()) {
            Node cpu = new Node(Resource.unnamed(PEER, "the CPU", ""), Need.RESULT);
            facts.positions()
                    .filter(at -> at.doing() == Doing.CPU && at.isOwn() && !told.contains(at.thread()))
                    .forEach(at -> unknowns.add(new Unknown(culprits.step(cpu, List.of(at)), "it only computes")));
        }
        return unknowns.stream()
                .distinct()
                .sorted(Comparator.comparingLong(unknown -> -unknown.where().waitNanos()))
                .limit(MOST_UNKNOWNS)
                .toList();
    }

    /** A burst and a backlog look alike while they are young, so there is no all-clear over work that is still owed. */
    private static List<String> caveats(Facts facts, List<Root> roots) {
        Stream<String> lowered = roots.stream()
                .filter(root -> root.severity() != INFO)
                .flatMap(root -> Lowering.of(facts.code(), root).stream());
        Stream<String> owed = roots.stream()
                .filter(root -> root.severity() == INFO
                        && root.episode().ongoing()
                        && (root.end() != RESTING
                                || (root.symptom() == Symptom.GROWING
                                        && root.lastResource()
                                                        .flows()
                                                        .sum(
                                                                Count.COMPLETIONS,
                                                                root.span().laterHalf())
                                                == 0
                                        && root.span().duration() >= STANDSTILL + SUSTAINED))
                        && root.symptom() != Symptom.REFUSED
                        && !(root.symptom().isQueuedWork()
                                && Analysis.isUnread(root)
                                && root.providers().isEmpty()))
                .filter(root -> root.span().end() >= facts.end() - CLOCK_SLACK
                        && Lowering.of(facts.code(), root).isEmpty())
                .map(root -> root.symptom().owed() + root.episode().resource().quoted());
        // Trouble that lasted a second and has only just let up, or that has come twice, may be taking a breath.
        List<Episode> passed = roots.stream()
                .filter(root -> root.end() != RESTING && root.severity() == INFO)
                .filter(root -> root.symptom() == Symptom.WAITING || root.symptom() == Symptom.SLOW_CALL)
                .map(Root::episode)
                .filter(episode -> episode.need() != Need.SIGNAL)
                .filter(episode ->
                        !facts.source().fromTheStart() || episode.span().start() > SUSTAINED)
                .toList();
        long lately = facts.end() - STANDSTILL;
        ToDoubleFunction<Episode> weight =
                one -> Math.min(one.span().duration(), SUSTAINED / (one.span().end() > lately ? 1 : 2));
        Stream<String> breathing = Group.of(passed, Episode::resource, weight).stream()
                .filter(waits -> waits.weight() >= SUSTAINED)
                .map(waits -> "threads have lately waited for "
                        + waits.first().resource().quoted());
        Stream<String> unreplaced = facts.exits().stream()
                .filter(exit -> !exit.ofTask() && exit.passed(facts.code()::owns))
                .flatMap(exit -> Stream.ofNullable(exit.thread()))
                .filter(dead -> facts.poolOf(dead).isEmpty()
                        && facts.threads().stream()
                                .noneMatch(other -> other.id() > dead.id()
                                        && ThreadNames.poolOf(other.name()).equals(ThreadNames.poolOf(dead.name()))))
                .map(dead -> dead + " died of an exception, and no thread has taken its place");
        return Stream.of(facts.source().gaps().stream(), lowered, owed, breathing, unreplaced)
                .flatMap(clauses -> clauses)
                .distinct()
                .toList();
    }
}
