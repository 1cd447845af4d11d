package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.BACKLOG_DEPTH;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NEARLY_ALL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NOTICEABLE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.CAPACITY_CHECKS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.EMPTY_POLLS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ROOM;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Count.REMOVALS;
import static dev.qtrace.viewer.facts.Count.SIZE_CALLS;
import static dev.qtrace.viewer.facts.Resource.Trait.ABANDONED;
import static dev.qtrace.viewer.facts.Resource.Trait.DEPTH_ONLY;
import static dev.qtrace.viewer.facts.Resource.Trait.FOLDED;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Resource.Type.QUEUE;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The episodes in which work ages in a queue while no consumer is idle. */
final class QueuedWork {
    /** A backlog that the consumers would clear sooner than this delays nobody much, however deep it is. */
    private static final long FELT_DELAY = 250 * Span.MILLISECOND;

    /** A queue exists to absorb bursts, so a backlog that cleared is an alarm only if it grew for this long. */
    private static final long GROWTH_IF_CLEARED = 3 * Span.SECOND;

    /** Each quarter of an episode must add this share of its growth. One jump and a plateau is a batch. */
    private static final double STEADY_GROWTH = 0.1;

    /** Batches are growing when each is this many times the last, which the timing of intervals cannot fake. */
    private static final double WIDENING = 1.3;

    /** A backlog has cleared when no more than this share of it is left. */
    private static final double CLEARED = 0.4;

    private final Facts facts;
    private final Needs needs;
    private final Resource queue;
    private final Flows flows;

    QueuedWork(Facts facts, Needs needs, Resource queue) {
        this.facts = facts;
        this.needs = needs;
        this.queue = queue;
        this.flows = queue.is(FOLDED) ? queue.flows() : withDepths(queue.flows());
    }

    /** Where the depth is not known, what came and has not gone is a lower bound of it. Not so for short-lived queues, which take their leftovers with them. */
    private static Flows withDepths(Flows flows) {
        if (flows.all().stream().anyMatch(flow -> flow.depth() >= 0)) {
            return flows;
        }
        List<Flow> bounded = new ArrayList<>();
        long depth = 0;
        // What went without having been seen to come was there from the start.
        for (int index = flows.all().size() - 1; index >= 0; index--) {
            depth = Math.max(0, depth - growth(flows.all().get(index)));
        }
        for (Flow flow : flows.all()) {
            long after = depth + growth(flow);
            bounded.add(new Flow(flow.span(), depth, after, after, flow::get));
            depth = after;
        }
        return new Flows(bounded);
    }

    private static long growth(Flow flow) {
        return flow.get(ARRIVALS) - flow.get(COMPLETIONS) - flow.get(REMOVALS);
    }

    Stream<Episode> episodes() {
        if (queue.is(ABANDONED)) {
            return Stream.of(episode(Symptom.UNREAD, facts.span()).rated(WARNING));
        }
        boolean used = queue.isQueue() && flows.maxDepth(facts.span()) > 0;
        if (!used || needs.ofElement(queue) == Need.LEASE || isOwnBuffer()) {
            return Stream.empty();
        }
        Predicate<Flow> deep = flow -> flow.depth() >= BACKLOG_DEPTH;
        Predicate<Flow> still = flow -> flow.depth() > 0 && flow.get(COMPLETIONS) + flow.get(REMOVALS) == 0;
        Stream<Episode> lines = Episode.runs(flows, EPISODE_GAP, deep.and(this::isBusy))
                .flatMap(run -> growth(run).or(() -> longLine(run)).stream());
        Stream<Episode> standstills = Episode.runs(flows, 0, still.and(this::isBusy))
                .filter(run -> run.duration() >= (flows.maxDepth(run) >= BACKLOG_DEPTH ? NOTICEABLE : SUSTAINED)
                        && !queue.is(DEPTH_ONLY))
                .filter(run -> !new Lending(queue, facts.code()).caches())
                .map(run -> episode(Symptom.STANDSTILL, run));
        return Stream.concat(lines, standstills);
    }

    /** Whether no consumer was idle. If one is, the elements are not due, or not for it. */
    private boolean isBusy(Flow flow) {
        return flow.threads(NANOS_IDLE) < FAIR_SHARE && !(queue.is(SCHEDULED) && flow.get(EMPTY_POLLS) > 0);
    }

    /** A window or a batch that is still filling: the threads that add also take, now and then, when they see fit. */
    private boolean isOwnBuffer() {
        return queue.is(QUEUE)
                && new Lending(queue, facts.code()).circulates()
                && queue.calls(TAKES)
                        .allMatch(take ->
                                facts.code().isIn(take.stack()) && !take.op().startsWith("take"))
                && flows.share(facts.span(), flow -> flow.get(COMPLETIONS) > 0) < MOSTLY;
    }

    private Optional<Episode> growth(Span run) {
        Flow peak = flows.during(run).stream()
                .max(Comparator.comparingLong(Flow::depth))
                .orElse(null);
        if (peak == null) {
            return Optional.empty();
        }
        Span toPeak = new Span(start(run), peak.span().end());
        boolean widens = widens(run);
        boolean cleared =
                !widens && flows.depthAt(Math.min(facts.end(), run.end() + EPISODE_GAP)) <= peak.depth() * CLEARED;
        Span part = toPeak;
        while (!widens && part.duration() >= SUSTAINED && !rises(part)) {
            part = part.last(part.duration() / 3 * 2);
        }
        // A stock that was laid in once, and has only gone round since, is no backlog.
        boolean stocked = run.end() - part.end() > SUSTAINED && new Lending(queue, facts.code()).circulates();
        if (stocked || part.duration() < SUSTAINED || delay((double) peak.depth(), part) < FELT_DELAY) {
            return Optional.empty();
        }
        Episode episode = episode(Symptom.GROWING, cleared ? part : new Span(part.start(), run.end()));
        return Optional.of(!cleared ? episode : episode.rated(part.duration() >= GROWTH_IF_CLEARED ? WARNING : INFO));
    }

    /** The run begins at a handful of elements, and the growth a little before. */
    private long start(Span run) {
        long start = run.start();
        List<Flow> before = flows.during(new Span(start - SUSTAINED, start));
        for (int index = before.size() - 1;
                index >= 0 && before.get(index).depth() > 0 && isBusy(before.get(index));
                index--) {
            start = Math.max(before.get(index).span().start(), run.start() - SUSTAINED);
        }
        return start;
    }

    private boolean rises(Span part) {
        long quarter = part.duration() / 4;
        double[] means = IntStream.range(0, 4)
                .mapToDouble(index ->
                        flows.meanDepth(new Span(part.start() + index * quarter, part.start() + (index + 1) * quarter)))
                .toArray();
        double growth = means[3] - means[0];
        return growth >= Math.max(BACKLOG_DEPTH / 2.0, means[0] * MINOR_SHARE)
                && IntStream.range(0, 3).allMatch(index -> means[index + 1] - means[index] >= growth * STEADY_GROWTH);
    }

    /** A consumer that takes all there is empties the queue each time, but if it falls behind each batch is larger. */
    private boolean widens(Span run) {
        List<Flow> all = flows.during(run);
        List<Long> batches = new ArrayList<>();
        for (int index = 1; index < all.size(); index++) {
            long before = all.get(index - 1).depth();
            if (before >= BACKLOG_DEPTH && all.get(index).depth() <= before * CLEARED) {
                batches.add(before);
            }
        }
        int last = batches.size() - 1;
        // The batch that is still gathering counts once it has outgrown the one before.
        if (last >= 0 && flows.depthAt(run.end()) >= batches.get(last) * WIDENING) {
            batches.add(Math.round(flows.depthAt(run.end())));
            last++;
        }
        return last >= 2
                && batches.get(last) >= batches.get(last - 1) * WIDENING
                && batches.get(last - 1) >= batches.get(last - 2) * WIDENING;
    }

    /** It does not grow, perhaps because clients time out, but it is long. One that only drains is a batch being worked off. */
    private Optional<Episode> longLine(Span run) {
        Span late = run.laterHalf();
        Episode episode = episode(Symptom.LONG_LINE, run);
        if (queue.is(Resource.Trait.OUTSIDE)) {
            // Its arrivals do not show during a batch. It is behind if more waits than any batch has taken.
            long batch = flows.all().stream()
                    .mapToLong(flow -> flow.get(COMPLETIONS))
                    .max()
                    .orElse(0);
            double depth = flows.depthAt(run.end());
            return Optional.of(episode.rated(WARNING))
                    .filter(line -> line.ongoing()
                            && run.duration() >= STANDSTILL
                            && depth >= batch * WIDENING
                            && delay(depth, run) >= SUSTAINED);
        }
        long arrivals = flows.sum(ARRIVALS, late);
        long completions = flows.sum(COMPLETIONS, late);
        boolean young = run.duration() < STANDSTILL && flows.depthAt(run.start()) < flows.depthAt(run.end()) * CLEARED;
        // Producers that look at the depth before each insert keep a prefetch buffer at its level.
        boolean fed = run.duration() >= STANDSTILL
                && arrivals >= completions * NEARLY_ALL
                && flows.sum(SIZE_CALLS, late) + flows.sum(CAPACITY_CHECKS, late) < arrivals
                && flows.share(late, flow -> flow.get(COMPLETIONS) > 0) >= MOSTLY;
        if (!episode.ongoing()
                || completions == 0
                || !(young || fed)
                || delay(flows.depthAt(run.end()), late) < SUSTAINED
                || queue.is(SCHEDULED)
                || flows.threads(NANOS_FOR_ROOM, late) >= FAIR_SHARE
                || (!queue.is(POOL) && new Lending(queue, facts.code()).circulates())) {
            return Optional.empty();
        }
        return Optional.of(episode.rated(fed ? WARNING : INFO));
    }

    /** How long the consumers would need for {@code depth} elements, at their pace in {@code span}. */
    private double delay(double depth, Span span) {
        return depth / flows.perSecond(COMPLETIONS, span) * Span.SECOND;
    }

    private Episode episode(Symptom symptom, Span span) {
        return Episode.of(symptom, new Node(queue, Need.ROOM), span, List.of(), facts.span());
    }
}
