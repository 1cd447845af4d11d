package dev.qtrace.viewer.diagnose.waste;

import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.BACKLOG_DEPTH;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NOTICEABLE;
import static dev.qtrace.viewer.facts.Count.CAS_ATTEMPTS;
import static dev.qtrace.viewer.facts.Count.CAS_FAILURES;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.EMPTY_CHECKS;
import static dev.qtrace.viewer.facts.Count.EMPTY_POLLS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Count.SIZE_CALLS;
import static dev.qtrace.viewer.facts.Resource.Trait.LINEAR_SIZE;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.LOOKS;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.norms.Hint;
import dev.qtrace.viewer.diagnose.wording.Culprits;
import dev.qtrace.viewer.diagnose.wording.Phrases;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Three checks for a queue that wastes CPU: busy polling, lost CASes, and a {@code size()} that walks the queue. */
public record Waste(Facts facts, Culprits culprits, Resource queue) {
    /** A thread that sleeps a millisecond between polls makes 1,000 a second, and is cheap. */
    private static final double POLLS_PER_SECOND = 3_000;

    /** No thread that sleeps or parks between polls reaches this rate, so it needs no CPU figure as proof. */
    private static final double SPINNING_POLLS_PER_SECOND = 50_000;

    /** A consumer that keeps up also finds its queue empty, but not this many times for each element. */
    private static final int POLLS_PER_ELEMENT = 10;

    /** A fifth of a core is worth having back. A spinning thread on a crowded machine may get no more. */
    private static final double WASTED_CPU = 0.2;

    /** Threads that meet by chance lose fewer than one CAS in a thousand. Two cores that do nothing but fight lose 1 to 7 in a hundred. */
    private static final double CAS_FAILURE_SHARE = 0.01;

    /** A lost CAS costs about 100 ns, so fewer than this each second cost nothing that could be measured. */
    private static final double CAS_FAILURES_PER_SECOND = 10_000;

    /** At 2 to 10 ns a node, walking this many each second takes a noticeable share of a core. Five times as many need no samples as proof. */
    private static final double NODES_PER_SECOND = 10e6;

    public static List<Finding> of(Facts facts) {
        return facts.resources().stream()
                .filter(Resource::isQueue)
                .map(queue -> new Waste(facts, new Culprits(facts.code()), queue))
                .flatMap(Waste::findings)
                .toList();
    }

    private Stream<Finding> findings() {
        Optional<Finding> polls = longest(
                        flow -> flow.span().perSecond(polls(flow)) >= POLLS_PER_SECOND
                                && polls(flow) >= flow.get(COMPLETIONS) * POLLS_PER_ELEMENT,
                        this::polling)
                .or(() -> longest(flow -> flow.threads(NANOS_FOR_ELEMENT) >= MOSTLY, this::spinning));
        Predicate<Flow> losesCases = flow -> flow.span().perSecond(flow.get(CAS_FAILURES)) >= CAS_FAILURES_PER_SECOND;
        Predicate<Flow> walks = flow -> queue.is(LINEAR_SIZE) && flow.span().perSecond(nodes(flow)) >= NODES_PER_SECOND;
        return Stream.of(polls, longest(losesCases, this::losingCases), longest(walks, this::counting))
                .flatMap(Optional::stream);
    }

    private Optional<Finding> longest(Predicate<Flow> wasteful, Function<Span, Optional<Finding>> check) {
        return Episode.runs(queue.flows(), EPISODE_GAP, wasteful)
                .filter(span -> span.duration() >= NOTICEABLE)
                .max(Comparator.comparingLong(Span::duration))
                .flatMap(check);
    }

    /** Asking an empty queue for its size is a poll too. */
    private static long polls(Flow flow) {
        return flow.get(EMPTY_POLLS)
                + flow.get(EMPTY_CHECKS)
                + (flow.maxDepth() < BACKLOG_DEPTH ? flow.get(SIZE_CALLS) : 0);
    }

    private static long polls(Use use) {
        return use.side() == GIVES ? 0 : use.misses() + (use.side() == LOOKS ? use.count() : 0);
    }

    private Optional<Finding> polling(Span span) {
        Stream<Use> users = queue.uses().stream();
        Use busiest = users.max(Comparator.comparingLong(Waste::polls)).orElse(null);
        List<JvmThread> threads = queue.uses().stream()
                .filter(use -> busiest != null && polls(use) > polls(busiest) * MINOR_SHARE)
                .map(Use::thread)
                .distinct()
                .toList();
        double rate = span.perSecond(
                queue.flows().during(span).stream().mapToLong(Waste::polls).sum());
        double each = rate / Math.max(1, threads.size());
        List<Activity> all = facts.activities(threads, span);
        // Polling with a nap of some microseconds takes 5 to 15% of a core. A loop that looks between pieces of real
        // work is not spinning.
        if (!(each >= SPINNING_POLLS_PER_SECOND || (each >= POLLS_PER_SECOND && cores(all) >= MINOR_SHARE))
                || share(all, span, this::isInPollingLoop) < MOSTLY) {
            return Optional.empty();
        }
        String items = Figures.count(queue.flows().sum(COMPLETIONS, span), "item");
        String summary = Phrases.of("polls", threads.isEmpty() ? "Threads" : threads, rate, span, items);
        Culprit culprit = culprits.busiest("The loop is in", queue, busiest == null ? TAKES : busiest.side());
        return finding(Kind.BUSY_POLL, span, summary, culprit, cost(all), "");
    }

    private boolean isInPollingLoop(Activity activity) {
        Frame top = activity.stack().innermost(frame -> true).orElse(null);
        return top == null
                || activity.inside() != null
                || top.className().startsWith("java.util.concurrent.")
                || activity.doing() == Doing.SLEEP
                || (top.isJdk() && Hint.SPINS.fits(top))
                || Stream.of(TAKES, LOOKS).flatMap(queue::stacks).anyMatch(call -> call.isInside(top));
    }

    /** Some queues spin inside their own wait, as a Disruptor does with a yielding or busy-spin strategy. */
    private Optional<Finding> spinning(Span span) {
        List<JvmThread> threads = List.copyOf(queue.users(TAKES));
        List<Activity> samples = facts.activities(threads, span).stream()
                .filter(activity -> activity.cpu() >= 0)
                .toList();
        if (samples.size() < 2
                || cores(samples) < WASTED_CPU
                || share(samples, span, activity -> activity.spinsOn(queue)) < NEARLY_ALL) {
            return Optional.empty();
        }
        Culprit culprit = culprits.at("The loop is in", threads, samples.get(0));
        return finding(Kind.BUSY_POLL, span, Phrases.of("spins", threads, span), culprit, cost(samples), ".spinning");
    }

    private Optional<Finding> losingCases(Span span) {
        long lost = queue.flows().sum(CAS_FAILURES, span);
        long attempts = queue.flows().sum(CAS_ATTEMPTS, span);
        if (lost < attempts * CAS_FAILURE_SHARE) {
            return Optional.empty();
        }
        // Only threads on the side where the CASes are lost contend.
        String site = queue.contention().casLostAt();
        Use.Side side = Hint.DEQUEUES.fits(site) ? TAKES : GIVES;
        String share = Figures.percent((double) lost / Math.max(1, attempts));
        String summary = Phrases.of("cases", (double) lost, (double) attempts, share, span);
        Culprit culprit = culprits.busiest("The busiest caller is", queue, side);
        List<String> evidence = site.isEmpty() ? List.of() : List.of("Most were lost at " + site + ".");
        return finding(Kind.CAS_CONTENTION, span, summary, culprit, evidence, "");
    }

    private static double nodes(Flow flow) {
        return flow.get(SIZE_CALLS) * flow.depthAt(flow.span().laterHalf().start());
    }

    private Optional<Finding> counting(Span span) {
        List<Activity> counting = facts.activities(queue.users(LOOKS), span).stream()
                .filter(activity -> queue.equals(activity.inside()) && "size".equals(activity.op()))
                .toList();
        double cores = span.share(Activity.nanos(counting, span));
        double walked =
                queue.flows().during(span).stream().mapToDouble(Waste::nodes).sum();
        if (cores < WASTED_CPU && span.perSecond(walked) < 5 * NODES_PER_SECOND) {
            return Optional.empty();
        }
        String depth = Figures.count(Math.round(queue.flows().meanDepth(span)), "node");
        String summary = Phrases.of("sizes", queue.flows().perSecond(SIZE_CALLS, span), span, depth);
        CallStack sampled = culprits.step(new Node(queue, Need.LOCK), counting).stack();
        String size = Frame.simpleName(queue.className()) + ".size";
        Predicate<Use.Call> isSize = call -> call.op().equals("size");
        Culprit culprit = counting.isEmpty()
                ? culprits.busiest("It is called in", queue, LOOKS, isSize)
                : culprits.at("It is called in", Activity.threads(counting), sampled, size);
        double share = Math.min(1, cores / culprit.threads().size());
        List<String> evidence = counting.isEmpty()
                ? List.of()
                : List.of("The callers spent " + Figures.percent(share) + " of their time in it.");
        return finding(Kind.COSTLY_SIZE, span, summary, culprit, evidence, "");
    }

    private Optional<Finding> finding(
            Kind kind, Span span, String summary, Culprit culprit, List<String> evidence, String circumstance) {
        Severity severity = Episode.of(Symptom.WAITING, new Node(queue, Need.LOCK), span, List.of(), facts.span())
                .atMost(WARNING)
                .severity();
        return Optional.of(new Finding(
                kind,
                severity,
                queue,
                span,
                summary,
                culprits.orCreator(culprit, queue),
                kind == Kind.BUSY_POLL ? List.of() : culprit.threads(),
                evidence,
                Phrases.of(kind.id() + circumstance),
                List.of(),
                List.of(),
                new Finding.Support(true, -1, List.of(span))));
    }

    /** 1 if there are no activities, since then nothing speaks against it. */
    private static double share(List<Activity> all, Span span, Predicate<Activity> test) {
        return all.isEmpty()
                ? 1
                : (double) Activity.nanos(all.stream().filter(test).toList(), span) / Activity.nanos(all, span);
    }

    /** The cores that their threads used between them; 0 if unknown. */
    private static double cores(List<Activity> activities) {
        Stream<Activity> timed = activities.stream().filter(activity -> activity.cpu() >= 0);
        Map<JvmThread, Double> each =
                timed.collect(Collectors.groupingBy(Activity::thread, Collectors.averagingDouble(Activity::cpu)));
        return each.values().stream().reduce(0.0, Double::sum);
    }

    private static List<String> cost(List<Activity> activities) {
        return cores(activities) > 0
                ? List.of("That took " + Figures.percent(cores(activities)) + " of a core.")
                : List.of();
    }
}
