package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Consumers;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.signs.Episodes;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Nothing moves, and the trace does not show why. Any other finding on the queue replaces this one. */
public final class Stalled {
    private static final int MOST_BYSTANDERS = 3;

    private Stalled() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        List<Finding> findings = new ArrayList<>();
        for (Span span : Episodes.standstills(queue)) {
            List<Waiting> waits = queue.waits(Reason.FULL, span);
            (waits.isEmpty() ? consumersStuck(model, queue, span) : Optional.of(noRoom(model, queue, span, waits)))
                    .ifPresent(findings::add);
        }
        List<Waiting> open = queue.openWaits();
        List<Waiting> blocked = open.stream()
                .filter(wait -> wait.beforeAttach() && (wait.reason() == Reason.FULL || wait.reason() == Reason.LOCK))
                .toList();
        if (findings.isEmpty() && !blocked.isEmpty()) {
            findings.add(noRoom(model, queue, blocked.get(0).span(), blocked));
        }
        noReply(model, queue, open).ifPresent(findings::add);
        return findings;
    }

    private static Finding noRoom(Model model, TracedQueue queue, Span span, List<Waiting> waits) {
        Culprit culprit = new Blame(model).waits(waits);
        boolean beforeAttach = waits.stream().anyMatch(Waiting::beforeAttach);
        String summary = ThreadNames.of(culprit.threads()) + " waited for "
                + (waits.get(0).reason() == Reason.LOCK ? "its lock" : "room")
                + (beforeAttach ? " since before the attach" : "") + ", and nothing was taken for "
                + Figures.duration(span.duration()) + ".";
        List<TracedThread> consumers = queue.threads(Role.CONSUMER);
        String evidence = consumers.isEmpty()
                ? "No thread took from this queue during the trace."
                : "The trace does not show what its consumers, " + ThreadNames.of(consumers) + ", were doing.";
        return new Finding(
                Kind.STALLED,
                beforeAttach && Episodes.isOngoing(queue, span) ? Severity.CRITICAL : Episodes.severity(queue, span),
                queue,
                span,
                summary,
                culprit,
                culprit.threads(),
                Stream.concat(Stream.of(evidence), bystanders(model, span, culprit))
                        .toList(),
                beforeAttach
                        ? "Its consumer ended or got stuck before the attach. Look for it in the log and in a thread dump, or trace from the start."
                        : "Check that a consumer is started, and look for it in a thread dump.");
    }

    /** The missing consumer may be among the threads that were in the application's code. Blocked ones come first. */
    private static Stream<String> bystanders(Model model, Span span, Culprit waiting) {
        List<Sighting> others = model.threads().stream()
                .filter(thread -> !waiting.threads().contains(thread) && thread.isAliveAt(span.end()))
                .flatMap(thread -> thread.lastSighting(model.span()).stream())
                .toList();
        return Profile.of(others, model.application()).entries().stream()
                .filter(entry -> entry.frame() != null)
                .sorted(Comparator.comparing(entry -> entry.typical().doing() == Doing.SLEEP))
                .limit(MOST_BYSTANDERS)
                .map(entry -> "Meanwhile " + ThreadNames.of(entry.threads()) + " stood at " + entry.frame() + ", "
                        + new Blame(model).doing(entry.typical()) + ".");
    }

    /** A queue that is merely not empty may be a cache or a list, so this needs consumers whose job is to wait for it. */
    private static Optional<Finding> consumersStuck(Model model, TracedQueue queue, Span span) {
        boolean ongoing = Episodes.isOngoing(queue, span);
        boolean served = queue.definition().pool() != null
                || queue.definition().depthOnly()
                || queue.totals().idleNanos() > 0
                || Usage.sites(queue, Role.CONSUMER).anyMatch(site -> site.op().startsWith("take"))
                || (Usage.isWorkQueue(model, queue) && queue.totals().dequeued() > 0 && !Usage.circulates(queue));
        if (span.duration() < (ongoing ? Thresholds.STALLED : Thresholds.STALLED_IF_OVER)
                || !served
                || ResourcePools.isOne(model, queue)) {
            return Optional.empty();
        }
        Consumers consumers = new Consumers(model, queue, span);
        boolean fed = queue.series()
                        .totals(span.last(span.duration() - Thresholds.EPISODE_GAP))
                        .enqueued()
                > 0;
        if (!fed && isLeftBehind(queue, consumers)) {
            return Optional.empty();
        }
        Profile.Entry top =
                consumers.top().filter(entry -> entry.frame() != null).orElse(null);
        if (top == null) {
            return Optional.empty();
        }
        // Workers that compute, or that each have a long job, are a batch taking its time.
        boolean hung = consumers
                                .profile()
                                .share(seen -> seen.doing() != Doing.CPU
                                        && seen.doing() != Doing.FILE
                                        && seen.stack().equals(top.typical().stack()))
                        >= Thresholds.MOSTLY
                || consumers.profile().share(seen -> seen.doing().needsAnotherThread()) >= Thresholds.STARVED;
        String summary = "Nothing was taken for " + Figures.duration(span.duration()) + ", with "
                + Figures.count(Math.round(queue.series().depthAt(span.end())), "item") + " queued.";
        return Optional.of(new Finding(
                Kind.STALLED,
                hung && (ongoing || fed) ? Severity.WARNING : Severity.INFO,
                queue,
                span,
                summary,
                consumers.culprit(),
                List.of(),
                consumers.evidence(),
                "Unless " + Objects.requireNonNull(top.frame()).shortMethod()
                        + " is meant to take this long, find out what it waits for, and give that call a timeout."));
    }

    /** A queue made for one job, which is over: its consumers went on to the next such queue, or back to their pool. */
    private static boolean isLeftBehind(TracedQueue queue, Consumers consumers) {
        if (queue.definition().pool() != null || queue.definition().depthOnly()) {
            return false;
        }
        List<TracedThread> threads = queue.threads(Role.CONSUMER);
        return (!threads.isEmpty() && threads.stream().allMatch(thread -> tookFromASuccessor(thread, queue)))
                || consumers.profile().share(Usage::isIdleInPool) >= Thresholds.CONSUMERS_IDLE;
    }

    private static boolean tookFromASuccessor(TracedThread thread, TracedQueue queue) {
        return !queue.creation().isEmpty()
                && thread.uses().stream()
                        .filter(link -> link.is(Role.CONSUMER))
                        .map(QueueUse::queue)
                        .anyMatch(other ->
                                other.definition().time() > queue.definition().time()
                                        && other.creation().equals(queue.creation()));
    }

    /** A wait on an empty queue is idleness, unless the thread asked for something and this is where the answer should come. */
    private static Optional<Finding> noReply(Model model, TracedQueue queue, List<Waiting> open) {
        List<Waiting> waits = open.stream()
                .filter(wait -> wait.reason() == Reason.EMPTY
                        && (wait.beforeAttach() || wait.span().duration() >= Thresholds.STALLED))
                .filter(wait -> !Usage.isLibraryLoop(model, wait.stack()))
                .toList();
        List<Waiting> asked = waits.stream()
                .filter(wait -> madeForOneReply(model, wait) || sentARequest(model, wait))
                .toList();
        List<Waiting> told =
                asked.isEmpty() ? waits.stream().filter(Waiting::beforeAttach).toList() : asked;
        if (told.isEmpty() || queue.definition().pool() != null) {
            return Optional.empty();
        }
        Culprit culprit = new Blame(model).waits(told);
        Span span = told.get(0).span();
        String names = ThreadNames.of(culprit.threads());
        return Optional.of(
                asked.isEmpty()
                        ? new Finding(
                                Kind.STALLED,
                                Severity.INFO,
                                queue,
                                span,
                                names + " waited for an element since before the attach, and none came in "
                                        + Figures.duration(span.duration()) + ".",
                                culprit,
                                culprit.threads(),
                                List.of(),
                                "That is how an idle consumer looks. If work is due, look for its producer in the log.")
                        : new Finding(
                                Kind.STALLED,
                                Severity.WARNING,
                                queue,
                                span,
                                names + " waited " + Figures.duration(span.duration())
                                        + " for what looks like a reply, and none came.",
                                culprit,
                                culprit.threads(),
                                List.of(),
                                "Look for a path on which the other side does not answer, and wait with a timeout."));
    }

    /** The waiting method made the queue itself a moment before, and nothing has ever been put in it. */
    private static boolean madeForOneReply(Model model, Waiting wait) {
        TracedQueue queue = wait.queue();
        Optional<Frame> waiter = model.application().innermost(wait.stack());
        return queue.totals().enqueued() == 0
                && !queue.definition().partial()
                && queue.capacity() >= 0
                && queue.capacity() <= 1
                && wait.span().start() - queue.definition().time() <= Thresholds.EPISODE_GAP
                && model.application()
                        .innermost(queue.creation())
                        .filter(maker -> wait.stack().isInside(maker) && waiter.isPresent())
                        .isPresent();
    }

    /** The waiting method put something in another queue first, and has had fewer answers than it sent requests. */
    private static boolean sentARequest(Model model, Waiting wait) {
        QueueUse replies = wait.queue().use(wait.thread());
        Frame waiter = model.application().innermost(wait.stack()).orElse(null);
        if (replies == null || waiter == null) {
            return false;
        }
        return wait.thread().uses().stream()
                .filter(requests -> !requests.equals(replies) && requests.is(Role.PRODUCER))
                .filter(requests -> requests.span(Role.PRODUCER).start()
                                <= replies.span(Role.CONSUMER).start()
                        && requests.totals().enqueued() > replies.totals().dequeued())
                .flatMap(requests -> requests.sites(Role.PRODUCER).stream())
                // A line written to an asynchronous log is not a request.
                .anyMatch(site -> site.stack()
                        .innermost(frame -> !frame.isJdk())
                        .filter(waiter::sameMethod)
                        .isPresent());
    }

    /** A wait on another blocker that holds work up, and that ends at nobody, or at one call that does not return. */
    static Optional<Finding> of(Verdict verdict) {
        Chain chain = verdict.chain();
        Chain.Hop hop = verdict.hop();
        Sighting wait = hop.longest().orElse(null);
        Culprit waiting = verdict.waitingCall();
        if (wait == null
                || waiting.frame() == null
                || !isOverlong(verdict)
                || Usage.isLibraryLoop(verdict.model(), wait.stack())) {
            return Optional.empty();
        }
        boolean limited = hop.purpose().isLimit();
        String summary = verdict.waited("on the " + hop.on().kind().replace("park", "signal"));
        if (chain.end() == Chain.End.BUSY) {
            boolean hung = !limited
                    && hop.threads().size() > 1
                    && Idleness.isInTask(wait)
                    && !hop.on().kind().equals("barrier")
                    && chain.root().stream().map(Sighting::thread).distinct().count()
                            < hop.threads().size()
                    && chain.root().stream()
                            .allMatch(seen -> seen.standing() != null && seen.weight() >= Thresholds.SUSTAINED_IF_OVER);
            return verdict.root("They wait for")
                    .filter(root -> hung && chain.rootMakesTheResult(verdict.model()))
                    .map(
                            root -> verdict.finding(
                                    Kind.STALLED,
                                    summary,
                                    root,
                                    List.of(),
                                    "Unless " + root.shortMethod("")
                                            + " is meant to take this long, find out what it waits for, and give that call a timeout."));
        }
        boolean untimed = wait.state().equals("WAITING") || wait.state().equals("BLOCKED");
        // Whoever has a result awaited of it is not idle, whatever it waits on.
        boolean awaited = verdict.index() > 0
                && untimed
                && chain.hops().get(verdict.index() - 1).on().kind().matches("future|latch|barrier");
        boolean carries = limited
                || (awaited && !hop.on().kind().equals("process"))
                || (hop.purpose() == Purpose.RESULT
                        && untimed
                        && !hop.on().kind().equals("process")
                        && (Idleness.isInTask(wait)
                                || isRoutine(hop)
                                || (!Idleness.isInMain(waiting.frame()) && verdict.isAllStill())));
        if (!carries
                || chain.last().on() instanceof TracedQueue
                || wait.standing() == null
                || wait.weight() < Thresholds.SUSTAINED_IF_OVER) {
            return Optional.empty();
        }
        return Optional.of(verdict.finding(
                Kind.STALLED,
                summary,
                waiting,
                List.of(
                        chain.end() == Chain.End.GONE
                                ? verdict.fate()
                                : "The trace does not show who should end the wait."),
                "Look for a path on which the other side does not answer, and wait with a timeout."));
    }

    /** Several wait in one place, or such waits have ended before. A thread that waits once may be there for a rare event. */
    private static boolean isRoutine(Chain.Hop hop) {
        return hop.threads().size() > 1
                || (hop.on() instanceof TracedBlocker blocker
                        && !blocker.releases().isEmpty()
                        && !hop.threads().get(0).name().equals("main"));
    }

    /** Nothing has released it for long, and for far longer than any wait on it that ended. */
    static boolean isOverlong(Verdict verdict) {
        long still = verdict.stillFor();
        Chain.Hop hop = verdict.hop();
        return still >= Thresholds.SUSTAINED_IF_OVER
                && hop.on() instanceof TracedBlocker blocker
                && blocker.waits(verdict.model().span()).stream()
                        .flatMap(seen -> Stream.ofNullable(seen.standing()))
                        .noneMatch(stay -> !stay.open() && stay.span().duration() * Thresholds.OUT_OF_RHYTHM > still);
    }
}
