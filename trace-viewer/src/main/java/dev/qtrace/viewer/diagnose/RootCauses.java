package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Consumers;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** Folds each finding that another one explains into that one, and puts the worst root cause first. */
final class RootCauses {
    /** A thread waits for a lock whose owner waits for a future whose runner waits on a queue: chains are short. */
    private static final int MOST_HOPS = 4;

    /** Comparing findings in pairs is quadratic, and nobody reads more than this. */
    private static final int MOST_FINDINGS = 300;

    private static final Set<Kind> BEHIND_CONSUMERS =
            EnumSet.of(Kind.SLOW_CONSUMER, Kind.BACKLOG, Kind.REJECTED, Kind.STALLED);

    private static final Comparator<Finding> WORST_FIRST = Comparator.comparing(Finding::severity)
            .reversed()
            .thenComparing(Finding::kind)
            .thenComparing(Comparator.comparingInt(
                            (Finding finding) -> finding.consequences().size())
                    .reversed())
            .thenComparing(
                    Comparator.comparingLong((Finding finding) -> finding.span().duration())
                            .reversed());

    private final Model model;
    private final List<Finding> findings;
    private final int[] causes;

    private RootCauses(Model model, List<Finding> all) {
        this.model = model;
        this.findings = all.stream().sorted(WORST_FIRST).limit(MOST_FINDINGS).toList();
        this.causes = IntStream.range(0, findings.size()).toArray();
    }

    static List<Finding> of(Model model, List<Finding> findings) {
        return new RootCauses(model, findings).fold();
    }

    private List<Finding> fold() {
        for (int effect = findings.size() - 1; effect >= 0; effect--) {
            findCause(effect);
        }
        List<Finding> roots = new ArrayList<>();
        for (int root = 0; root < findings.size(); root++) {
            if (causes[root] == root) {
                roots.add(withEffects(root));
            }
        }
        roots.sort(WORST_FIRST);
        return withoutRepeats(roots);
    }

    private int rootOf(int index) {
        return causes[index] == index ? index : rootOf(causes[index]);
    }

    private void findCause(int index) {
        Finding effect = findings.get(index);
        Profile responsible = responsible(effect);
        for (int other = 0; other < findings.size(); other++) {
            Finding cause = findings.get(other);
            boolean alarms = cause.severity() != Severity.INFO || effect.severity() == Severity.INFO;
            if (rootOf(other) != index && alarms && coincide(cause, effect) && explains(cause, effect, responsible)) {
                causes[index] = other;
                return;
            }
        }
    }

    /** A queue fills before it blocks or rejects, so on one queue it is enough that two episodes touch. */
    private static boolean coincide(Finding one, Finding other) {
        Span span = one.span();
        if (Objects.equals(one.queue(), other.queue())) {
            return new Span(span.start() - Thresholds.EPISODE_GAP, span.end() + Thresholds.EPISODE_GAP)
                            .overlap(other.span())
                    > 0;
        }
        return span.overlap(other.span())
                >= Math.min(span.duration(), other.span().duration()) * Thresholds.MOSTLY;
    }

    /** What the threads that should have relieved the queue were doing. */
    private Profile responsible(Finding finding) {
        TracedQueue queue = finding.queue();
        if (queue != null && BEHIND_CONSUMERS.contains(finding.kind())) {
            return new Consumers(model, queue, finding.span()).profile();
        }
        return model.profile(
                finding.kind() == Kind.POOL_EXHAUSTED ? finding.culprit().threads() : List.of(),
                finding.span(),
                seen -> true);
    }

    private boolean explains(Finding cause, Finding effect, Profile responsible) {
        TracedQueue queue = effect.queue();
        if (queue != null && queue.equals(cause.queue())) {
            return explainsOnOneQueue(cause, effect, queue, responsible);
        }
        if (isSameFault(cause, effect)) {
            return true;
        }
        if (cause.kind() == Kind.BUSY_POLL || cause.kind() == Kind.CAS_CONTENTION) {
            return false;
        }
        if (responsible.isEmpty()) {
            return queue != null
                    && BEHIND_CONSUMERS.contains(effect.kind())
                    && waitedOn(queue.threads(Role.CONSUMER), cause);
        }
        Map<List<Object>, Boolean> verdicts = new HashMap<>();
        Span both = cause.span();
        Profile during = Profile.of(
                responsible.sightings().stream()
                        .filter(seen -> both.contains(seen.time()))
                        .toList(),
                model.application());
        return during.share(seen -> verdicts.computeIfAbsent(
                        Arrays.asList(seen.thread(), seen.stack(), seen.owner()),
                        unused -> isHeldUpBy(cause, seen, MOST_HOPS)))
                >= Thresholds.MOSTLY;
    }

    private boolean explainsOnOneQueue(Finding cause, Finding effect, TracedQueue queue, Profile responsible) {
        if (effect.severity() == Severity.INFO && cause.severity() != Severity.INFO) {
            return true;
        }
        if (isContention(cause) && BEHIND_CONSUMERS.contains(effect.kind())) {
            return effect.kind() == Kind.STALLED || isSlowedByQueue(responsible, queue);
        }
        if (isContention(effect) && BEHIND_CONSUMERS.contains(cause.kind())) {
            return cause.kind() != Kind.STALLED && !isSlowedByQueue(responsible(cause), queue);
        }
        return cause.kind().compareTo(effect.kind()) < 0;
    }

    private static boolean isContention(Finding finding) {
        return finding.kind() == Kind.LOCK_CONTENTION || finding.kind() == Kind.CAS_CONTENTION;
    }

    /** The consumers' time goes on the queue itself, not on its elements. */
    private static boolean isSlowedByQueue(Profile consumers, TracedQueue queue) {
        return consumers.isEmpty() || consumers.share(seen -> seen.isIn(queue)) >= Thresholds.MOSTLY;
    }

    /** One stage that died starves one queue and blocks another, and one loop can spin on many. */
    private static boolean isSameFault(Finding cause, Finding effect) {
        boolean sameThreads = !Collections.disjoint(
                cause.culprit().threads(), effect.culprit().threads());
        return sameThreads
                && switch (effect.kind()) {
                    case DEAD_PRODUCER ->
                        cause.kind() == Kind.DEAD_CONSUMER
                                || (cause.kind() == Kind.DEAD_PRODUCER
                                        && cause.waiting().size()
                                                >= Math.min(1, effect.waiting().size())
                                        && cause.severity().isAtLeast(effect.severity()));
                    case DEAD_CONSUMER, BUSY_POLL -> cause.kind() == effect.kind();
                    case STALLED, DEADLOCK -> cause.kind() == Kind.POOL_STARVATION;
                    default -> false;
                };
    }

    private boolean isHeldUpBy(Finding cause, Sighting seen, int hops) {
        TracedQueue queue = cause.queue();
        boolean stuck = cause.kind() == Kind.DEADLOCK || cause.kind() == Kind.POOL_STARVATION;
        if (stuck && cause.waiting().contains(seen.thread())) {
            return true;
        }
        TracedThread owner = seen.owner();
        if (owner != null && hops > 0) {
            Span around = new Span(cause.span().start(), seen.time() + Thresholds.CLOCK_SLACK);
            if (owner.lastSighting(around)
                    .filter(next -> isHeldUpBy(cause, next, hops - 1))
                    .isPresent()) {
                return true;
            }
        }
        if (queue == null) {
            return false;
        }
        if (seen.isIn(queue)) {
            return seen.reason() != Reason.EMPTY
                    || !BEHIND_CONSUMERS.contains(cause.kind())
                    || cause.kind() == Kind.STALLED;
        }
        QueueUse link = queue.use(seen.thread());
        if (link == null || !link.is(Role.PRODUCER)) {
            return false;
        }
        boolean retrying = cause.kind() == Kind.SLOW_CONSUMER
                && link.totals().retriedOffers() > link.totals().enqueued();
        return retrying
                || (seen.doing().needsAnotherThread()
                        && seen.doing() != Doing.LOCK
                        && Usage.lastSubmittedTo(model, seen)
                                .filter(queue::equals)
                                .isPresent());
    }

    /** For threads that cannot be sampled, their waits tell the same story. */
    private static boolean waitedOn(List<TracedThread> threads, Finding cause) {
        TracedQueue queue = cause.queue();
        if (queue == null || threads.isEmpty()) {
            return false;
        }
        Reason reason = cause.kind() == Kind.POOL_EXHAUSTED ? Reason.EMPTY : Reason.FULL;
        Role role = reason == Reason.EMPTY ? Role.CONSUMER : Role.PRODUCER;
        return threads.stream().filter(thread -> queue.has(thread, role)).count() >= threads.size() * Thresholds.MOSTLY
                && queue.waitShare(reason, cause.span()) >= Thresholds.HELD_BACK;
    }

    private Finding withEffects(int root) {
        Finding result = findings.get(root);
        Set<TracedQueue> told = new HashSet<>();
        for (int index = 0; index < findings.size(); index++) {
            if (index == root || rootOf(index) != root) {
                continue;
            }
            Finding effect = findings.get(index);
            TracedQueue queue = effect.queue();
            result = result.causing(effect);
            if (queue != null && !queue.equals(result.queue()) && told.add(queue) && told.size() <= MOST_HOPS) {
                result = result.withEvidence(
                        Blame.quoted(queue) + " " + symptom(effect) + ", but only because of this.");
            }
        }
        return told.size() > MOST_HOPS
                ? result.withEvidence("So are " + Figures.count(told.size() - MOST_HOPS, "more queue") + ".")
                : result;
    }

    private static String symptom(Finding effect) {
        return switch (effect.kind()) {
            case SLOW_CONSUMER -> "is full as well";
            case BACKLOG -> "has a backlog";
            case REJECTED -> "turns work away";
            case POOL_EXHAUSTED -> "is exhausted";
            case DEAD_PRODUCER -> effect.waiting().isEmpty() ? "has lost its periodic task" : "gets nothing";
            case BUSY_POLL -> "is polled in vain too";
            default -> "stands still as well";
        };
    }

    /** The same fault at another time is one more sentence, not one more finding. */
    private static List<Finding> withoutRepeats(List<Finding> roots) {
        Map<List<Object>, Finding> first = new LinkedHashMap<>();
        for (Finding finding : roots) {
            first.merge(
                    Arrays.asList(
                            finding.kind(), finding.queue(), finding.culprit().method()),
                    finding,
                    (worst, again) -> worst.span().overlap(again.span()) > 0
                            ? worst
                            : worst.withEvidence("It also happened from "
                                    + Figures.moment(again.span().start()) + " to "
                                    + Figures.moment(again.span().end()) + "."));
        }
        return List.copyOf(first.values());
    }
}
