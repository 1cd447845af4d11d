package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Departure;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.signs.Idleness;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.ResourcePools;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The threads or tasks that fed a queue have ended, and its consumers still wait for more. */
public final class DeadProducer {
    private static final String ADVICE_AFTER_EXCEPTION =
            "Mend the cause. Have the producer tell its consumers in a finally block that it has ended, or restart it.";

    private static final String ADVICE_AFTER_ATTACH =
            "Look in the log for why it ended. To catch it next time, trace from the start.";

    private DeadProducer() {}

    public static List<Finding> find(Model model, TracedQueue queue) {
        Span life = queue.life();
        long lastMove = queue.series().lastTime(life, slice -> slice.totals().enqueued() > 0, life.start());
        Span span = new Span(lastMove, life.end());
        Span end = span.last(Thresholds.SUSTAINED);
        Totals totals = queue.series().totals(end);
        boolean waiting = end.share(totals.waitNanos(Reason.EMPTY)) >= Thresholds.MOSTLY
                || totals.emptyPolls() + totals.emptyChecks() > 1;
        if (span.duration() < Thresholds.SUSTAINED
                || !waiting
                || queue.depth() > 0
                || queue.definition().folded() > 0
                || ResourcePools.isOne(model, queue)) {
            return List.of();
        }
        return examine(model, queue, span).or(() -> periodicTask(model, queue, span)).stream()
                .toList();
    }

    private static Optional<Finding> examine(Model model, TracedQueue queue, Span span) {
        boolean workQueue = Usage.isWorkQueue(model, queue);
        List<QueueUse> producers = queue.uses(Role.PRODUCER).stream()
                .filter(link -> !(workQueue && link.is(Role.CONSUMER)))
                .toList();
        if (producers.isEmpty()) {
            return workQueue
                    ? Optional.empty()
                    : neverCame(model, queue, span).or(() -> goneBeforeAttach(model, queue, span));
        }
        List<Departure> gone = producers.stream()
                .flatMap(link -> Departure.of(model, link, Role.PRODUCER, span.start(), span.end()).stream())
                .toList();
        if (gone.isEmpty()) {
            return Optional.empty();
        }
        Departure told = Departure.mostTelling(gone);
        long delivered = gone.stream()
                .mapToLong(departure -> departure.link().totals().enqueued())
                .sum();
        long byOthers =
                producers.stream().mapToLong(link -> link.totals().enqueued()).sum() - delivered;
        boolean all = gone.size() == producers.size()
                || (byOthers <= Math.max(1, delivered * Thresholds.MINOR_SHARE) && delivered >= Thresholds.STEADY_FLOW);
        boolean alarming = told.threw()
                ? endedTheFlow(queue, told, span, workQueue, gone)
                : !workQueue && isMissed(model, queue, span, gone);
        if (!all || !alarming) {
            return Optional.empty();
        }
        String others = producers.size() == 1 ? " It was the only producer." : " No other producer is at work.";
        return Optional.of(
                new Finding(
                        Kind.DEAD_PRODUCER,
                        told.threw() && !workQueue ? Severity.CRITICAL : Severity.WARNING,
                        queue,
                        span,
                        told.describe() + others,
                        told.culprit(
                                model,
                                gone.stream()
                                        .filter(departure -> departure.threw() == told.threw())
                                        .map(Departure::thread)
                                        .toList()),
                        waiters(queue, span),
                        List.of(harm(model, queue, span)),
                        told.threw()
                                ? ADVICE_AFTER_EXCEPTION
                                : "If it was meant to end, it must tell its consumers, say with an end marker in a finally block. If not, find out why its loop ended."));
    }

    /** A request that fails, among many that came and went, is not why a service is idle. */
    private static boolean endedTheFlow(
            TracedQueue queue, Departure told, Span span, boolean workQueue, List<Departure> gone) {
        Ending ending = Objects.requireNonNull(told.ending());
        if (Rejected.isRefusal(ending) && queue.totals().failedOffers() > 0) {
            return false;
        }
        boolean last = told.time() >= span.start() - Thresholds.CLOCK_SLACK;
        if (workQueue) {
            return last
                    && told.link().totals().enqueued()
                            >= Math.max(Thresholds.STEADY_FLOW, queue.totals().enqueued() * Thresholds.MOSTLY);
        }
        long newcomers = gone.stream()
                .filter(other -> other.link().span(Role.PRODUCER).start() > told.time() + Thresholds.CLOCK_SLACK)
                .count();
        return last
                || (newcomers == 0 && told.link().span(Role.PRODUCER).end() <= told.time() + Thresholds.CLOCK_SLACK);
    }

    /**
     * Producers may well finish. That is a fault if the program cannot go on without the consumer, or if threads that
     * existed to feed the queue broke off a steady flow and left it blocked for good.
     */
    private static boolean isMissed(Model model, TracedQueue queue, Span span, List<Departure> gone) {
        boolean scheduled = gone.stream()
                .flatMap(departure -> Usage.idleOn(model, departure.thread(), span.end()).stream())
                .anyMatch(pool -> pool.definition().order().equals("delay") && pool.depth() > 0);
        if (scheduled) {
            return false;
        }
        boolean dedicated = gone.stream()
                .allMatch(departure -> departure.ending() != null
                        && !departure.thread().name().equals("main")
                        && departure.thread().uses().stream()
                                .noneMatch(link -> link.is(Role.CONSUMER)
                                        && link.queue().definition().pool() != null)
                        && departure.link().totals().enqueued() >= Thresholds.STEADY_FLOW);
        boolean steady = queue.totals().waitNanos(Reason.FULL) == 0 && queue.maxDepth() < Thresholds.BACKLOG_DEPTH;
        boolean forGood = queue.openWaits().stream()
                .anyMatch(wait -> !wait.thread().isDaemon()
                        && Objects.toString(wait.op(), "").startsWith("take"));
        return (dedicated && steady && forGood)
                || waiters(queue, span).stream().anyMatch(thread -> isAwaited(model, thread, span));
    }

    /** The main thread, or one whose end or result another thread waits for. */
    static boolean isAwaited(Model model, TracedThread thread, Span span) {
        return thread.name().equals("main")
                || model.threads().stream()
                        .flatMap(other -> other.lastSighting(span).stream())
                        .anyMatch(seen -> thread.equals(seen.owner()));
    }

    private static Optional<Finding> neverCame(Model model, TracedQueue queue, Span span) {
        return Departure.beforeFirstUse(model, queue, span.end())
                .filter(ending -> waiters(queue, span).stream().anyMatch(thread -> isAwaited(model, thread, span))
                        || !queue.openWaits().isEmpty())
                .filter(ending -> ending.time() <= span.end() - Thresholds.SUSTAINED
                        && ending.thread().taskFailures().size() <= 1)
                .map(ending -> new Finding(
                        Kind.DEAD_PRODUCER,
                        Severity.WARNING,
                        queue,
                        span,
                        "Nothing was ever put in it. Its producer likely failed first: " + Departure.describe(ending),
                        Departure.thrownAt(model, ending, List.of(ending.thread()))
                                .orElseThrow(),
                        waiters(queue, span),
                        List.of(harm(model, queue, span)),
                        "Mend the cause, and pass a producer's failure on to those who wait for it."));
    }

    /** A periodic task puts itself back after each run, unless it threw. */
    private static Optional<Finding> periodicTask(Model model, TracedQueue queue, Span span) {
        return queue.threads(Role.CONSUMER).stream()
                .filter(thread -> queue.definition().order().equals("delay"))
                .flatMap(thread -> thread.taskFailures().stream())
                .filter(failure -> failure.stacks().stream()
                        .anyMatch(stack -> stack.has(
                                frame -> frame.isJdk() && frame.methodName().equals("runAndReset"))))
                .max(Comparator.comparingLong(Ending::time))
                .map(failure -> new Finding(
                        Kind.DEAD_PRODUCER,
                        Severity.WARNING,
                        queue,
                        span,
                        Departure.describe(failure) + " A periodic task that throws is never scheduled again.",
                        Departure.thrownAt(model, failure, List.of(failure.thread()))
                                .orElseThrow(),
                        List.of(),
                        List.of(),
                        "Mend the cause, and catch exceptions inside the periodic task."));
    }

    private static List<TracedThread> waiters(TracedQueue queue, Span span) {
        return queue.uses(Role.CONSUMER).stream()
                .filter(link -> link.thread().isAliveAt(span.end())
                        && link.span(Role.CONSUMER).end() >= span.start())
                .map(QueueUse::thread)
                .toList();
    }

    private static String harm(Model model, TracedQueue queue, Span span) {
        List<TracedThread> waiters = waiters(queue, span);
        Frame frame = new Blame(model).waits(queue.waits(Reason.EMPTY, span)).frame();
        return "Nothing arrived for " + Figures.duration(span.duration()) + ", while "
                + (waiters.isEmpty() ? "its consumers" : ThreadNames.of(waiters)) + " waited"
                + (frame == null ? "." : " at " + frame + ".");
    }

    /** A home-made buffer or a pipe. Producers may well finish, so only an exception counts. */
    static Optional<Finding> of(Verdict verdict) {
        return verdict.failure()
                .filter(failure -> verdict.waitingCall().frame() != null)
                .map(failure -> verdict.finding(
                        Kind.DEAD_PRODUCER,
                        verdict.waited("for more"),
                        verdict.missing("Its producer should be in"),
                        List.of(verdict.fate()),
                        ADVICE_AFTER_EXCEPTION));
    }

    /** No thread is in the code that feeds the queue, and its consumer waits with a lock that others need. */
    static Optional<Finding> behindALock(Verdict verdict) {
        Chain.Hop hop = verdict.hop();
        Chain.Hop before = verdict.chain().hops().get(Math.max(0, verdict.index() - 1));
        if (hop.purpose() != Purpose.WORK
                || before.purpose() != Purpose.LOCK
                || !verdict.model().isAttached()
                || LockContention.takesTurnsToListen(verdict.model(), before.waits(), hop.waits())) {
            return Optional.empty();
        }
        return Optional.of(verdict.finding(
                Kind.DEAD_PRODUCER,
                verdict.waited("for more, holding a lock that others need,"),
                verdict.missing("Its producer has likely ended. It should be in"),
                List.of(verdict.fate()),
                ADVICE_AFTER_ATTACH));
    }

    /** After an attach: a future still holds an exception from inside the code that feeds the queue. */
    private static Optional<Finding> goneBeforeAttach(Model model, TracedQueue queue, Span span) {
        List<Frame> feeds = queue.code("producer").stream()
                .map(Code::frame)
                .filter(frame -> !Idleness.isInMain(frame))
                .toList();
        return model.failures().stream()
                .filter(ending -> ending.stacks().stream()
                        .anyMatch(stack -> feeds.stream().anyMatch(stack::isInside)))
                .findFirst()
                .map(ending -> new Finding(
                        Kind.DEAD_PRODUCER,
                        Severity.CRITICAL,
                        queue,
                        span,
                        "No thread is in the code that feeds it. " + Departure.describe(ending),
                        Departure.thrownAt(model, ending, List.of()).orElseThrow(),
                        waiters(queue, span),
                        List.of(harm(model, queue, span)),
                        ADVICE_AFTER_EXCEPTION))
                .or(() -> loopIsGone(model, queue, span));
    }

    /** After an attach: only loops feed the queue, no thread is in one, and the program cannot go on, or end, without its consumer. */
    private static Optional<Finding> loopIsGone(Model model, TracedQueue queue, Span span) {
        List<Code> puts = queue.code("producer").stream()
                .filter(code -> code.calls() == 0 && !code.guessed())
                .toList();
        boolean awaited = queue.openWaits().stream()
                .anyMatch(wait -> wait.beforeAttach()
                        && Objects.toString(wait.op(), "").startsWith("take")
                        && (isAwaited(model, wait.thread(), span)
                                || (!wait.thread().isDaemon() && Idleness.nothingCanHappen(model))));
        return puts.stream()
                .filter(code -> queue.code("producer").stream()
                        .noneMatch(call -> !call.reference() && Idleness.isInMain(call.frame())))
                .filter(code ->
                        awaited && code.loopEnd() > 0 && model.application().owns(code.frame()))
                .filter(code -> puts.stream().allMatch(other -> other.frame().sameMethod(code.frame())))
                .findFirst()
                .map(code -> new Finding(
                        Kind.DEAD_PRODUCER,
                        Severity.WARNING,
                        queue,
                        span,
                        "No thread is in the loop that feeds it, so its producer likely ended before the attach.",
                        new Blame(model)
                                .stack(
                                        "Its producer should be in",
                                        List.of(),
                                        new CallStack(List.of(code.frame())),
                                        null),
                        waiters(queue, span),
                        List.of(harm(model, queue, span)),
                        ADVICE_AFTER_ATTACH));
    }
}
