package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;

import dev.qtrace.viewer.diagnose.demand.Demand;
import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Unknown;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.roots.Account;
import dev.qtrace.viewer.diagnose.roots.Analysis;
import dev.qtrace.viewer.diagnose.waste.Waste;
import dev.qtrace.viewer.diagnose.wording.Culprits;
import dev.qtrace.viewer.diagnose.wording.Findings;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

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
        return new Diagnosis(
                facts, graph, episodes, analysis, findings, unknowns, new Caveats(facts, analysis.roots()).all());
    }

    /** The long waits that are not known to be idleness, less those that a finding tells of or that wait for another's clock. */
    private static List<Unknown> unknowns(Facts facts, Analysis analysis, List<Finding> findings) {
        Set<JvmThread> told = new HashSet<>();
        findings.stream().filter(Finding::isAlarm).flatMap(Finding::threads).forEach(told::add);
        analysis.roots().stream()
                .filter(root -> root.end() == RESTING && root.episode().ongoing())
                .forEach(root -> told.addAll(Activity.threads(root.episode().waits())));
        Culprits culprits = new Culprits(facts.code());
        List<Unknown> unknowns = new ArrayList<>();
        for (Account account : analysis.accounts()) {
            List<Activity> waits = account.episode().waits().stream()
                    .filter(wait -> !told.contains(wait.thread()))
                    .toList();
            if (!account.reason().isIdle() && !waits.isEmpty()) {
                ChainStep where = culprits.step(account.episode().node(), waits);
                unknowns.add(new Unknown(where, account.reason().words()));
            }
        }

        return unknowns.stream()
                .distinct()
                .sorted(Comparator.comparingLong(unknown -> -unknown.where().waitNanos()))
                .limit(MOST_UNKNOWNS)
                .toList();
    }
}
