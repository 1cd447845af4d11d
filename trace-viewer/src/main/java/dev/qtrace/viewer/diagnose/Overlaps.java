package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.diagnose.blame.Consumers;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.Obstacle;
import dev.qtrace.viewer.diagnose.graph.WaitGraph;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a finding lies in the wait graph, and which of two findings of one fault is kept. */
final class Overlaps {
    private static final Set<Kind> BEHIND_CONSUMERS =
            EnumSet.of(Kind.SLOW_CONSUMER, Kind.BACKLOG, Kind.REJECTED, Kind.OVERDUE, Kind.STALLED);

    private Overlaps() {}

    /** Null for a finding that is a root by its kind. */
    static @Nullable Obstacle obstacleOf(WaitGraph graph, Finding finding) {
        Blocker on = finding.on();
        if (on == null || !(BEHIND_CONSUMERS.contains(finding.kind()) || finding.kind() == Kind.POOL_EXHAUSTED)) {
            return null;
        }
        if (!finding.isAlarm() && on instanceof TracedQueue queue && awaitsReply(queue, finding)) {
            return null;
        }
        return on instanceof TracedQueue queue
                        && (queue.isSemaphore() || finding.kind() == Kind.POOL_EXHAUSTED || awaitsReply(queue, finding))
                ? graph.obstacle(queue, Reason.EMPTY)
                : new Obstacle(on, Purpose.ROOM);
    }

    private static boolean awaitsReply(TracedQueue queue, Finding finding) {
        return finding.kind() == Kind.STALLED
                && queue.openWaits().stream()
                        .anyMatch(wait -> wait.reason() == Reason.EMPTY
                                && finding.waiting().contains(wait.thread()));
    }

    static boolean coincide(Span one, Span other) {
        return one.overlap(other) >= Math.min(one.duration(), other.duration()) * Thresholds.MOSTLY;
    }

    /** Whether a chain that gets to this hop has reached the finding. Unless the hop is {@code further}, it is the start. */
    static boolean explains(Finding cause, Chain.Hop hop, boolean further) {
        if (cause.kind() == Kind.DEADLOCK || cause.kind() == Kind.POOL_STARVATION) {
            List<TracedThread> releasers = hop.releasers().threads();
            long stuck = releasers.stream().filter(cause.waiting()::contains).count();
            if (stuck > 0 && stuck >= releasers.size() * Thresholds.MOSTLY) {
                return true;
            }
        }
        if (!further || isBare(cause) || cause.kind() == Kind.BUSY_POLL || cause.kind() == Kind.CAS_CONTENTION) {
            return false;
        }
        if (cause.kind() == Kind.COSTLY_SIZE || cause.kind() == Kind.LOCK_CONTENTION) {
            return hop.on().equals(cause.on()) && hop.purpose() != Purpose.WORK;
        }
        boolean ofSupply = cause.kind() == Kind.DEAD_PRODUCER;
        return hop.on().equals(cause.on())
                && (hop.purpose() == Purpose.WORK
                        ? !BEHIND_CONSUMERS.contains(cause.kind()) || cause.kind() == Kind.STALLED
                        : !ofSupply);
    }

    /** Whether two findings are of one fault, and {@code cause} says more. {@code ranksFirst} settles a tie. */
    static boolean replaces(Model model, Finding cause, Finding effect, boolean ranksFirst) {
        Blocker on = effect.on();
        if (on == null || !on.equals(cause.on())) {
            return coincide(cause.span(), effect.span())
                    && (isSameFault(cause, effect) || isSlowedBy(model, cause, effect));
        }
        // A queue fills before it blocks or rejects, so it is enough that two episodes touch.
        Span around = new Span(
                cause.span().start() - Thresholds.EPISODE_GAP, cause.span().end() + Thresholds.EPISODE_GAP);
        if (around.overlap(effect.span()) == 0) {
            return false;
        }
        if (!effect.isAlarm() && cause.isAlarm()) {
            return true;
        }
        if (isContention(cause) && BEHIND_CONSUMERS.contains(effect.kind())) {
            return effect.kind() == Kind.STALLED || isInside(model, effect, on, true);
        }
        if (isContention(effect) && BEHIND_CONSUMERS.contains(cause.kind())) {
            return cause.kind() != Kind.STALLED && !isInside(model, cause, on, true);
        }
        return cause.kind() == effect.kind() ? ranksFirst : cause.kind().compareTo(effect.kind()) < 0;
    }

    /** It only names a waiting call, which a finding on the work behind that call does too. */
    private static boolean isBare(Finding finding) {
        return finding.kind() == Kind.STALLED && finding.on() instanceof TracedBlocker;
    }

    private static boolean isContention(Finding finding) {
        return finding.kind() == Kind.LOCK_CONTENTION || finding.kind() == Kind.CAS_CONTENTION;
    }

    /** Consumers can spend their time inside another queue's code without waiting there: searching it, or counting it. */
    private static boolean isSlowedBy(Model model, Finding cause, Finding effect) {
        Blocker on = cause.on();
        return (cause.kind() == Kind.COSTLY_SIZE || cause.kind() == Kind.LOCK_CONTENTION)
                && on instanceof TracedQueue
                && BEHIND_CONSUMERS.contains(effect.kind())
                && isInside(model, effect, on, false);
    }

    /** Whether the time of the finding's consumers goes on a queue's own code, not on their elements. */
    private static boolean isInside(Model model, Finding finding, Blocker queue, boolean ifUnknown) {
        TracedQueue consumed = finding.queue();
        Profile consumers = consumed == null ? null : new Consumers(model, consumed, finding.span()).profile();
        return (consumers == null || consumers.isEmpty())
                ? ifUnknown
                : consumers.share(seen -> queue.equals(seen.queue())) >= Thresholds.MOSTLY;
    }

    /** One stage that died starves one queue and blocks another, and one loop can spin on many. */
    private static boolean isSameFault(Finding cause, Finding effect) {
        if (cause.kind() == Kind.DEADLOCK
                && effect.on() instanceof TracedBlocker
                && !effect.waiting().isEmpty()
                && cause.waiting().containsAll(effect.waiting())) {
            return effect.kind() != Kind.DEADLOCK;
        }
        if (isBare(effect) && !isBare(cause)) {
            return !Collections.disjoint(cause.culprit().threads(), effect.waiting())
                    || !Collections.disjoint(
                            cause.culprit().threads(), effect.culprit().threads());
        }
        boolean sameThreads = !Collections.disjoint(
                cause.culprit().threads(), effect.culprit().threads());
        return sameThreads
                && switch (effect.kind()) {
                    case DEAD_PRODUCER ->
                        cause.kind() == Kind.DEAD_CONSUMER
                                || (cause.kind() == Kind.DEAD_PRODUCER
                                        ? cause.waiting().size()
                                                        >= Math.min(
                                                                1,
                                                                effect.waiting().size())
                                                && cause.severity().isAtLeast(effect.severity())
                                        : cause.kind() == Kind.LOST_SIGNAL || cause.kind() == Kind.POOL_EXHAUSTED);
                    case DEAD_CONSUMER, BUSY_POLL -> cause.kind() == effect.kind();
                    case LOST_SIGNAL ->
                        cause.kind() == Kind.DEAD_CONSUMER
                                || cause.kind() == Kind.OVERDUE
                                || cause.kind() == Kind.POOL_STARVATION;
                    case STALLED, DEADLOCK -> cause.kind() == Kind.POOL_STARVATION;
                    default -> false;
                };
    }
}
