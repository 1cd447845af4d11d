package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.finding.Severity.INFO;
import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.FAIR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NOTICEABLE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Count.RETRIES;
import static dev.qtrace.viewer.facts.Count.WAITS_FOR_ELEMENT;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The episodes in which threads wait for a lock, a lease or room. Counts are exact, so samples serve only where there are none. */
final class HeldUpThreads {
    /** Taking turns at a small pool is normal. It is exhausted when the mean wait is long enough to feel. */
    private static final long FELT_WAIT = 40 * Span.MILLISECOND;

    /** A line at a lock is felt when more than one thread stands in it, on average. */
    private static final double LOCK_LINE = 1.2;

    /** Behind a scan of a queue, this many waiting threads do harm. */
    private static final double BEHIND_A_SCAN = 0.2;

    private final Facts facts;
    private final Node node;
    private final Flows flows;
    private final List<Activity> waits;
    private final Count nanos;
    private final boolean counted;

    HeldUpThreads(Facts facts, Node node, List<Activity> waits) {
        this.facts = facts;
        this.node = node;
        this.flows = node.resource().flows();
        this.waits = waits;
        this.nanos = node.waitingTime();
        this.counted = flows.total(nanos) > 0;
    }

    Stream<Episode> episodes() {
        Resource resource = node.resource();
        boolean lock = node.need() == Need.LOCK;
        // One thread may well wait for the results of its batch.
        boolean result = node.need() == Need.RESULT;
        boolean collisions =
                lock && resource.isQueue() && !resource.contention().scans();
        double enough = lock ? BEHIND_A_SCAN : FAIR_SHARE;
        List<Span> spans = new ArrayList<>(flows.spans(flow -> flow.threads(nanos) >= enough || isRetried(flow)));
        spans.addAll(counted ? List.of() : crowded((lock || result) ? 2 : 1));
        waits.stream()
                .filter(wait ->
                        wait.isOneCall() && !result && (!lock || wait.span().duration() >= STANDSTILL))
                .forEach(wait -> spans.add(wait.span()));
        return Episode.runs(spans, EPISODE_GAP).stream()
                .filter(span -> span.duration() >= NOTICEABLE)
                .map(span -> Episode.of(Symptom.WAITING, node, span, waitsIn(span), facts.span()))
                .filter(this::isFelt)
                // Whether a signal stands for room or for work is not known, so such waits only speak against an
                // all-clear.
                .map(episode ->
                        node.need() == Need.SIGNAL ? episode.rated(INFO) : result ? episode.atMost(WARNING) : episode)
                .map(episode -> collisions && !hasLongWait(episode) ? episode.atMost(WARNING) : episode);
    }

    private List<Activity> waitsIn(Span span) {
        return waits.stream().filter(wait -> wait.span().overlap(span) > 0).toList();
    }

    /** Producers that do not block are held back too, if they try their elements more than once each. */
    private boolean isRetried(Flow flow) {
        return node.need() == Need.ROOM && flow.get(RETRIES) > flow.get(ARRIVALS);
    }

    /** The stretches in which at least {@code threads} waited at once. */
    private List<Span> crowded(int threads) {
        NavigableMap<Long, Integer> changes = new TreeMap<>();
        for (Activity wait : waits) {
            changes.merge(wait.span().start(), 1, Integer::sum);
            changes.merge(wait.span().end(), -1, Integer::sum);
        }
        List<Span> spans = new ArrayList<>();
        int waiting = 0;
        long since = 0;
        for (Map.Entry<Long, Integer> change : changes.entrySet()) {
            if (waiting >= threads) {
                spans.add(new Span(since, change.getKey()));
            }
            waiting += change.getValue();
            since = change.getKey();
        }
        return spans;
    }

    private boolean isFelt(Episode episode) {
        // A call that was seen whole is as exact as a count, and may have begun before the counting did.
        List<Activity> exact = episode.waits().stream()
                .filter(wait -> !counted || wait.isOneCall())
                .toList();
        long waited = Math.max(episode.sum(nanos), Activity.nanos(exact, episode.span()));
        double threads = episode.span().share(waited);
        long users = node.resource().uses().stream().map(Use::thread).distinct().count();
        if (node.need() == Need.LOCK) {
            // Short operations collide on any busy queue, and among hundreds of threads half a thread is nothing.
            double line = !node.resource().isQueue()
                    ? LOCK_LINE
                    : Math.max(node.resource().contention().scans() ? BEHIND_A_SCAN : MOSTLY, users * MINOR_SHARE);
            return threads >= line || hasLongWait(episode);
        }
        if (node.need() != Need.ROOM) {
            long turns = episode.sum(counted ? WAITS_FOR_ELEMENT : COMPLETIONS);
            return threads >= FAIR_SHARE && waited >= FELT_WAIT * turns;
        }
        // Where threads are short of cores, both sides of a small queue wait most of the time, and neither is slow.
        boolean consumersWait = flows.threads(NANOS_FOR_ELEMENT, episode.span())
                >= Math.max(1, node.resource().uses(TAKES).size()) * MOSTLY;
        return (!consumersWait || episode.sum(COMPLETIONS) == 0)
                && (threads >= FAIR_SHARE || episode.sum(RETRIES) > episode.sum(ARRIVALS));
    }

    private static boolean hasLongWait(Episode episode) {
        return episode.waits().stream().anyMatch(wait -> wait.isOneCallOf(STANDSTILL));
    }
}
