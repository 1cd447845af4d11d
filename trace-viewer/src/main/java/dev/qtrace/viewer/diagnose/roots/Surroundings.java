package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.finding.Severity.CRITICAL;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.MACHINE;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;

import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Source;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Delay that rests on a thread may not be that thread's doing: the collector held it, or others had the CPU. */
final class Surroundings {

    private Surroundings() {}

    /** Takes the root one step further, if there is one. */
    static Root of(Facts facts, Root root) {
        Span span = root.span();
        Source source = facts.source();
        if (root.end() != CYCLE && root.end() != ENDED && span.share(source.paused(span)) >= MOSTLY) {
            return atMachine(root, source.collector(), List.of());
        }
        if (root.end() != BUSY || root.lastNeed() != Need.ROOM) {
            return root;
        }
        Cause cause = root.cause();
        Map<Boolean, List<Activity>> running = facts.during(span)
                .filter(one -> one.doing() == Doing.CPU && one.cpu() >= 0)
                .collect(Collectors.groupingBy(one -> cause.threads().contains(one.thread())));
        List<Activity> own = running.getOrDefault(true, List.of());
        // Consumers that take the cores from each other are simply too slow for the machine.
        boolean denied = cause.typical().doing() == Doing.CPU
                && cpuTime(own, span) < Activity.nanos(own, span) * MOSTLY
                && span.share(cpuTime(own, span)) < source.cpus() * FAIR_SHARE;
        Flows flows = root.lastResource().flows();
        // With whole cores they would have to keep up with what came.
        denied &= flows.sum(COMPLETIONS, span) * Activity.nanos(own, span)
                >= flows.sum(ARRIVALS, span) * cpuTime(own, span);
        if (denied && source.isShortOfCpu(span)) {
            ToDoubleFunction<Activity> share = one -> span.share(cpuTime(List.of(one), span)) / source.cpus();
            List<Activity> others = running.getOrDefault(false, List.of()).stream()
                    .filter(Activity::isOwn)
                    .toList();
            Stream<Cause> users = Cause.of(facts.code(), others, share).stream();
            return atMachine(
                    root,
                    source.cpu(),
                    users.filter(user -> user.share() >= FAIR_SHARE).toList());
        }
        // The machine's load, which would confirm it, is not known for all of that time.
        if (denied && root.severity() == CRITICAL && source.cpu().flows().share(span, flow -> true) < NEARLY_ALL) {
            return root.rated(WARNING);
        }
        return Skew.of(facts, root);
    }

    private static Root atMachine(Root root, Resource machine, List<Cause> users) {
        Step step = new Step(new Node(machine, Need.RUN), List.of(), SEEN);
        List<Step> path = root.last().node().equals(step.node()) ? List.of(step) : Step.append(root.path(), step);
        return new Root(root.episode(), MACHINE, path, 0, List.of(), users);
    }

    private static double cpuTime(List<Activity> activities, Span span) {
        return activities.stream()
                .mapToDouble(activity -> activity.cpu() * activity.span().overlap(span))
                .sum();
    }
}
