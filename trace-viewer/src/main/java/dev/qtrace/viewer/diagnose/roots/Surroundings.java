package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.finding.Severity.CRITICAL;
import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.MACHINE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNEVEN;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.EMPTY_CHECKS;
import static dev.qtrace.viewer.facts.Count.EMPTY_POLLS;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Source;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Delay that rests on a thread may not be that thread's doing: the collector held it, others had the CPU, or it got most of the work. */
public final class Surroundings {
    /** A queue gets more than its share if this many times the mean of its siblings arrives. */
    private static final int TIMES_THE_MEAN = 2;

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
        Cause cause = root.causes().get(0);
        List<Activity> running = facts.activities(facts.threads(), span).stream()
                .filter(activity -> activity.doing() == Doing.CPU && activity.cpu() >= 0)
                .toList();
        List<Activity> own = running.stream()
                .filter(activity -> cause.threads().contains(activity.thread()))
                .toList();
        List<Activity> others = running.stream()
                .filter(activity -> activity.isOwn() && !cause.threads().contains(activity.thread()))
                .toList();
        // Consumers that take the cores from each other are simply too slow for the machine.
        boolean denied = cause.typical().doing() == Doing.CPU
                && cpuTime(own, span) < Activity.nanos(own, span) * MOSTLY
                && span.share(cpuTime(own, span)) < source.cpus() * FAIR_SHARE;
        Flows flows = root.lastResource().flows();
        // With whole cores they would have to keep up with what came.
        denied &= flows.sum(COMPLETIONS, span) * Activity.nanos(own, span)
                >= flows.sum(ARRIVALS, span) * cpuTime(own, span);
        if (denied && source.isShortOfCpu(span)) {
            return atMachine(
                    root,
                    source.cpu(),
                    Cause.of(
                                    facts.code(),
                                    others,
                                    activity -> activity.cpu()
                                            * span.share(activity.span().overlap(span))
                                            / source.cpus())
                            .stream()
                            .filter(user -> user.share() >= FAIR_SHARE)
                            .toList());
        }
        // The machine's load, which would confirm it, is not known for all of that time.
        if (denied && root.severity() == CRITICAL && source.cpu().flows().share(span, flow -> true) < NEARLY_ALL) {
            return root.rated(WARNING);
        }
        List<Resource> siblings = siblings(facts, root.lastResource());
        // Without counts, a consumer that gets most of the work looks the same as one that is slower than the others.
        if (flows.total(ARRIVALS) == 0
                && !cause.typical().isOneCallOf(STANDSTILL)
                && siblings.stream().anyMatch(sibling -> sibling.flows().meanDepth(span) < 1)) {
            return root.rated(INFO);
        }
        long toSiblings = siblings.stream()
                .mapToLong(sibling -> sibling.flows().sum(ARRIVALS, span))
                .sum();
        boolean uneven = flows.sum(ARRIVALS, span) * siblings.size() > TIMES_THE_MEAN * toSiblings
                && siblings.stream()
                                        .filter(sibling -> hasTimeToSpare(sibling.flows(), span))
                                        .count()
                                * 2
                        > siblings.size()
                && siblings.stream()
                        .allMatch(sibling ->
                                sibling.flows().sum(COMPLETIONS, span) * NEARLY_ALL < flows.sum(COMPLETIONS, span));
        return uneven ? new Root(root.episode(), UNEVEN, root.path(), 0, root.providers(), root.causes()) : root;
    }

    private static boolean hasTimeToSpare(Flows flows, Span span) {
        return flows.threads(NANOS_IDLE, span) >= FAIR_SHARE
                || flows.sum(EMPTY_POLLS, span) + flows.sum(EMPTY_CHECKS, span) > 0;
    }

    /**
     * The other queues that are filled by the same line, and emptied by the same line. If there are some, that line chooses, and the queues of its consumers' pool that it never chose count too.
     */
    public static List<Resource> siblings(Facts facts, Resource queue) {
        BiFunction<Resource, Use.Side, Optional<Frame>> line = (resource, side) -> resource.calls(side)
                .max(Comparator.comparingLong(Use.Call::samples))
                .flatMap(call -> facts.code().place(call.stack()));
        Function<Resource, Set<String>> pools = resource -> resource.users(TAKES).stream()
                .map(thread -> ThreadNames.poolOf(thread.name()))
                .collect(Collectors.toSet());
        List<Resource> alike = facts.resources().stream()
                .filter(other -> !other.equals(queue)
                        && other.className().equals(queue.className())
                        && line.apply(other, TAKES).equals(line.apply(queue, TAKES)))
                .toList();
        Predicate<Resource> chosen = other -> line.apply(queue, GIVES).isPresent()
                && line.apply(other, GIVES).equals(line.apply(queue, GIVES))
                && !Collections.disjoint(other.users(GIVES), queue.users(GIVES));
        return alike.stream().noneMatch(chosen)
                ? List.of()
                : alike.stream()
                        .filter(chosen.or(other -> other.flows().total(ARRIVALS) < STEADY_FLOW
                                && pools.apply(other).equals(pools.apply(queue))))
                        .toList();
    }

    private static Root atMachine(Root root, Resource machine, List<Cause> users) {
        Step step = new Step(new Node(machine, Need.RUN), List.of(), SEEN);
        return new Root(
                root.episode(),
                MACHINE,
                root.last().node().equals(step.node()) ? List.of(step) : Step.append(root.path(), step),
                0,
                List.of(),
                users);
    }

    private static double cpuTime(List<Activity> activities, Span span) {
        return activities.stream()
                .mapToDouble(activity -> activity.cpu() * activity.span().overlap(span))
                .sum();
    }
}
