package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.BUSY;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.diagnose.roots.Root.End.UNKNOWN;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ROOM;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Count.REFUSALS;
import static dev.qtrace.viewer.facts.Resource.Trait.DEPTH_ONLY;
import static dev.qtrace.viewer.facts.Resource.Type.COLLECTION;
import static dev.qtrace.viewer.facts.Resource.Type.INITIALIZER;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Resource.Type.PROCESS;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.roots.Analysis;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** What to do about each kind of finding. */
final class Advice extends Subject {
    /** Consumers are sized to be busy 80% of the time. Closer to 100%, any unevenness queues up. */
    private static final double TARGET_UTILISATION = 0.8;

    /** Where the time of an item varies only by chance, few are this many times quicker than the mean. */
    private static final int FAR_QUICKER = 10;

    private final Culprit culprit;

    Advice(Facts facts, Root root, Step subject, Culprit culprit) {
        super(facts, root, subject);
        this.culprit = culprit;
    }

    String of(Kind kind) {
        if (root.typical().filter(typical -> typical.doing() == Doing.RETRYING).isPresent()) {
            return Phrases.of("retrying", code());
        }
        String lockHeldIn = resource.contention().lockHeldIn();
        String advice = Stream.concat(circumstances().map(one -> kind.id() + "." + one), Stream.of(kind.id()))
                .filter(Phrases::has)
                .findFirst()
                .map(key -> Phrases.of(key, code(), flows.sum(REFUSALS, span), lockHeldIn))
                .orElseGet(this::ofConsumers);
        boolean missedTheStart = !facts.source().fromTheStart()
                && root.thrower().isEmpty()
                && (root.end() == ENDED || (root.end() == UNKNOWN && !isWithChild(root)));
        return advice + (missedTheStart ? " To see how it began, trace from the start with -javaagent." : "");
    }

    /** What is so of the root, the most particular first. */
    private Stream<String> circumstances() {
        List<Node> nodes =
                root.end() == CYCLE ? root.cycle().stream().map(Step::node).toList() : List.of(subject.node());
        boolean locks = nodes.stream().anyMatch(node -> node.need() == Need.LOCK);
        Predicate<Frame> inQueue = frame -> frame.className().equals(resource.className());
        Map<String, Boolean> all = new LinkedHashMap<>();
        all.put("never-idle", root.symptom() == Symptom.NEVER_IDLE);
        all.put("child", isWithChild(root));
        all.put("initializer", nodes.stream().anyMatch(node -> node.resource().is(INITIALIZER)));
        Predicate<Node> onAQueue = node -> node.resource().isQueue() && node.need() != Need.LOCK;
        all.put("lock-and-queue", locks && nodes.stream().anyMatch(onAQueue));
        all.put("locks", locks);
        all.put("all-full", nodes.stream().allMatch(node -> node.need() == Need.ROOM));
        all.put("threw", root.thrower().isPresent());
        boolean inside = culprit.stack().above(culprit.frame()).stream().anyMatch(inQueue);
        all.put("callback", resource.isQueue() && culprit.stack().has(inQueue) && !inside);
        all.put("scan", resource.contention().scans());
        all.put("array-queue", resource.className().equals("java.util.concurrent.ArrayBlockingQueue"));
        all.put(resource.isQueue() ? "queue" : "buffer", true);
        all.put("permits", subject.need() == Need.LEASE);
        all.put("burst", span.duration() < SUSTAINED);
        all.put("borrowers", new Lending(resource, facts.code()).holdsBorrowers());
        all.put("unread", Analysis.isUnread(root));
        all.put("passed-over", Wording.symptom(root) == Symptom.OVERDUE);
        all.put("outside", resource.is(Resource.Trait.OUTSIDE));
        all.put("collection", resource.is(COLLECTION));
        all.put("uncounted", resource.is(DEPTH_ONLY));
        all.put(root.end().name().toLowerCase(Locale.ROOT), true);
        all.put("indirect", !subject.equals(root.last()));
        all.put("culprit", culprit.frame() != null);
        return all.entrySet().stream().filter(Map.Entry::getValue).map(Map.Entry::getKey);
    }

    static boolean isWithChild(Root root) {
        Resource.Type type = root.lastResource().type();
        return type == PROCESS || type == PEER;
    }

    private String code() {
        return culprit.shortMethod("that work");
    }

    private String ofConsumers() {
        boolean ongoing = root.episode().ongoing();
        long margin = Math.min(EPISODE_GAP, span.duration() / 4);
        if (flows.sum(COMPLETIONS, new Span(span.start() + margin, span.end() - (ongoing ? 0 : margin))) == 0) {
            return Phrases.of(ongoing ? "queue.stands" : "queue.paused", code());
        }
        double served = flows.perSecond(COMPLETIONS, span);
        boolean unbounded = resource.capacity() < 0;
        String size = !ongoing
                ? (unbounded ? "absorbed" : "could-absorb")
                : unbounded && Wording.symptom(root) == Symptom.GROWING ? "grows" : "no-help";
        String consumers = root.end() != BUSY
                ? Phrases.of("consumers.rest")
                : subject.equals(root.last()) ? sizing(served) : Phrases.of("consumers.wait", code());
        return Phrases.of("queue." + size, served) + " " + consumers;
    }

    /** The consumers that would be 80% busy: the arrival rate, divided by what one consumer served, divided by 0.8. */
    private String sizing(double served) {
        Activity typical = root.cause().typical();
        // Consumers that came and went count in part.
        ToLongFunction<Provider> stay =
                one -> span.overlap(new Span(one.during().start(), one.exitTime()));
        Map<Optional<JvmThread>, Long> stays = new HashMap<>();
        root.atWork().forEach(one -> stays.merge(Optional.ofNullable(one.thread()), stay.applyAsLong(one), Math::max));
        double count = Math.max(1, span.share(stays.values().stream().reduce(0L, Long::sum)));
        double each = served / Math.max(count * MINOR_SHARE, count - flows.threads(NANOS_IDLE, span));
        double demand = demand();
        // A library's logger or event loop has one thread by design.
        boolean fixed = stays.size() == 1
                && !resource.is(POOL)
                && resource.stacks(TAKES).noneMatch(facts.code()::isIn);
        if (typical.doing() == Doing.CPU && facts.source().isShortOfCpu(span)) {
            return Phrases.of("consumers.no-core", code());
        }
        // The mean time of an item says nothing where many are far quicker than it.
        long quick = resource.tasks().stream()
                .filter(task -> task.span().duration() < Span.SECOND / each / FAR_QUICKER)
                .count();
        if (quick > Math.max(STEADY_FLOW, resource.tasks().size() * FAIR_SHARE)) {
            return Phrases.of("consumers.mixed", code());
        }
        if (demand <= served) {
            return Phrases.of(fixed ? "consumers.send-less" : "consumers.add", code(), each);
        }
        if (demand <= each * count * TARGET_UTILISATION) {
            return "The consumers keep up on average, so it is the bursts that need room.";
        }
        String now = Figures.duration(Span.SECOND / each);
        String goal = Figures.duration(Span.SECOND * count * TARGET_UTILISATION / demand);
        long needed = Math.max(Math.round(count) + 1, (long) Math.ceil(demand / each / TARGET_UTILISATION));
        int cores = facts.source().cpus();
        String more = fixed ? "spread" : cores > 0 && needed > cores && typical.doing() == Doing.CPU ? "cores" : "run";
        return Phrases.of("consumers.faster", demand, code(), now, goal)
                + Phrases.of("consumers." + more, needed, Math.round(count), cores);
    }

    /** The elements that would arrive each second. Producers that wait show it only while the queue fills; 0 if unknown. */
    private double demand() {
        if (Wording.symptom(root) != Symptom.WAITING) {
            return flows.perSecond(ARRIVALS, span) + flows.perSecond(REFUSALS, span);
        }
        List<Flow> filling = flows.during(new Span(span.start() - SUSTAINED, span.start())).stream()
                .dropWhile(flow -> flow.get(ARRIVALS) == 0)
                .skip(1)
                .toList();
        if (!filling.isEmpty()) {
            return flows.perSecond(ARRIVALS, new Span(filling.get(0).span().start(), span.start()));
        }
        // The closer to always the producers wait, the less their remaining time says.
        double waiting = flows.threads(NANOS_FOR_ROOM, span)
                / Math.max(1, resource.uses(GIVES).size());
        return waiting < NEARLY_ALL ? flows.perSecond(ARRIVALS, span) / (1 - waiting) : 0;
    }
}
