package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.RESTING;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.roots.Analysis;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.wording.Lowering;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** What speaks against an all-clear though it is no alarm, each as a clause. */
record Caveats(Facts facts, List<Root> roots) {
    List<String> all() {
        Set<String> clauses = new LinkedHashSet<>(facts.source().gaps());
        for (Root root : roots) {
            Optional<String> lowered = Lowering.of(facts.code(), root);
            if (root.severity() != INFO) {
                lowered.ifPresent(clauses::add);
            } else if (lowered.isEmpty() && isStillOwed(root)) {
                clauses.add(root.symptom().owed() + root.episode().resource().quoted());
            }
        }

        breathing().forEach(resource -> clauses.add("threads have lately waited for " + resource.quoted()));
        facts.threads().stream()
                .filter(this::isMissed)
                .forEach(dead -> clauses.add(dead + " died of an exception, and no thread has taken its place"));
        return List.copyOf(clauses);
    }

    /** A burst and a backlog look alike while they are young. So do a consumer that comes seldom and one that will never come. */
    private boolean isStillOwed(Root root) {
        Span span = root.span();
        boolean untaken = root.symptom() == Symptom.GROWING
                && span.duration() >= STANDSTILL + SUSTAINED
                && root.lastResource().flows().sum(COMPLETIONS, span.laterHalf()) == 0;
        boolean unread = root.symptom().isQueuedWork()
                && Analysis.isUnread(root)
                && root.providers().isEmpty();
        boolean owed = (root.end() != RESTING || untaken) && root.symptom() != Symptom.REFUSED && !unread;
        return owed && span.end() >= facts.end() - CLOCK_SLACK;
    }

    /** Trouble that lasted a second and has only just let up, or that has come twice, may be taking a breath. */
    private Stream<Resource> breathing() {
        long warm = facts.source().fromTheStart() ? SUSTAINED : Long.MIN_VALUE;
        List<Episode> passed = roots.stream()
                .filter(root -> root.end() != RESTING && root.severity() == INFO)
                .filter(root -> root.symptom() == Symptom.WAITING || root.symptom() == Symptom.SLOW_CALL)
                .map(Root::episode)
                .filter(one -> one.need() != Need.SIGNAL && one.span().start() > warm)
                .toList();
        long lately = facts.end() - STANDSTILL;
        ToDoubleFunction<Episode> weight =
                one -> Math.min(one.span().duration(), SUSTAINED / (one.span().end() > lately ? 1 : 2));
        return Group.of(passed, Episode::resource, weight).stream()
                .filter(waits -> waits.weight() >= SUSTAINED)
                .map(waits -> waits.first().resource());
    }

    /** Whether the application's code killed the thread, and none like it has started since. A pool replaces its workers when it needs them. */
    private boolean isMissed(JvmThread thread) {
        String family = ThreadNames.poolOf(thread.name());
        Predicate<JvmThread> replaces =
                other -> other.id() > thread.id() && family.equals(ThreadNames.poolOf(other.name()));
        return facts.exits(thread).stream()
                        .anyMatch(exit -> !exit.ofTask() && !exit.caught() && exit.passed(facts.code()::owns))
                && facts.poolOf(thread).isEmpty()
                && facts.threads().stream().noneMatch(replaces);
    }
}
