package dev.qtrace.viewer.diagnose.kinds;

import dev.qtrace.viewer.diagnose.blame.Blame;
import dev.qtrace.viewer.diagnose.blame.Verdict;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.graph.Releasers;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Threads wait on a condition, future, latch or lock, and whoever would release them has moved on. */
public final class LostSignal {
    private static final Pattern CALLBACK =
            Pattern.compile("on[A-Z]\\w*|accept|handle\\w*|completed|failed|operationComplete");

    private LostSignal() {}

    /** For a chain that ends at a releaser that is gone. */
    static Optional<Finding> ofGone(Verdict verdict) {
        Chain.Hop hop = verdict.hop();
        boolean threw = verdict.failure().isPresent();
        boolean lock = hop.purpose() == Purpose.LOCK;
        if (verdict.stillFor() < Thresholds.SUSTAINED || !(threw || lock || isMissed(verdict))) {
            return Optional.empty();
        }
        String what = lock ? "for the lock" : "on the " + hop.on().kind().replace("park", "signal");
        Culprit culprit = verdict.missing("It should have been released in");
        String advice;
        if (lock) {
            advice = (hop.releasers().gone().isEmpty() ? "A holder likely" : "Its owner")
                    + " never unlocked it. Unlock in a finally block, on every path.";
        } else if (threw) {
            advice = "Mend the cause, and release the waiters in a finally block, so that a failure reaches them.";
        } else {
            advice = "Look for a path on which "
                    + (hop.releasers().places().isEmpty()
                            ? "the other side"
                            : hop.releasers().places().get(0).shortMethod())
                    + " is skipped, or signals before the wait begins. Wait with a timeout.";
        }
        Verdict rated = new Verdict(
                verdict.model(),
                verdict.chain(),
                verdict.index(),
                threw || lock ? Severity.CRITICAL : Severity.WARNING);
        return Optional.of(
                rated.finding(Kind.LOST_SIGNAL, verdict.waited(what), culprit, List.of(verdict.fate()), advice));
    }

    /**
     * Without an exception, a releaser that is away may come back. It will not if the wait has no timeout and is longer
     * than any before, and the releasing code is no callback, is not scheduled, and has nothing left to call it.
     */
    private static boolean isMissed(Verdict verdict) {
        Model model = verdict.model();
        Chain.Hop hop = verdict.hop();
        Sighting wait = hop.longest().orElse(null);
        if (wait == null || !Stalled.isOverlong(verdict) || !wait.state().equals("WAITING")) {
            return false;
        }
        Releasers releasers = hop.releasers();
        boolean scheduled = releasers.gone().stream()
                .flatMap(thread -> Usage.idleOn(model, thread, model.span().end()).stream())
                .anyMatch(pool -> pool.definition().order().equals("delay") && pool.depth() > 0);
        boolean ended = !releasers.gone().isEmpty()
                && releasers.gone().stream()
                        .noneMatch(thread -> thread.isAliveAt(model.span().end()));
        boolean calledBack = releasers.places().stream()
                .anyMatch(frame -> model.application().owns(frame)
                        ? CALLBACK.matcher(frame.methodName()).matches()
                        : !ended);
        if (scheduled || calledBack) {
            return false;
        }
        if (hop.purpose() == Purpose.UNKNOWN) {
            return (ended || (releasers.gone().isEmpty() && verdict.isAllStill()))
                    && DeadProducer.isAwaited(model, wait.thread(), verdict.span());
        }
        return !releasers.gone().isEmpty()
                || (hop.purpose() == Purpose.WORK && verdict.index() > 0)
                || verdict.isAllStill();
    }

    /** Both sides of one buffer wait, though it cannot be full and empty at once: a wake-up went astray. */
    static Optional<Finding> ofBothSides(Verdict verdict) {
        List<Chain.Hop> cycle = verdict.chain()
                .hops()
                .subList(verdict.index(), verdict.chain().hops().size());
        if (verdict.stillFor() < Thresholds.SUSTAINED
                || !isOneBuffer(
                        cycle.stream().flatMap(hop -> hop.waits().stream()).toList())) {
            return Optional.empty();
        }
        Verdict other = new Verdict(
                verdict.model(), verdict.chain(), verdict.chain().hops().size() - 1, verdict.severity());
        return Optional.of(
                verdict.finding(
                        Kind.LOST_SIGNAL,
                        verdict.waited("on it"),
                        verdict.waitingCall(),
                        List.of("So does the other side, which alone can wake them: " + other.waited("on it")),
                        "A signal woke a thread of the wrong side, or was never sent. Use notifyAll, or a condition for each side, and signal after every change."));
    }

    /** They wait on conditions in different methods of one class. Two in the same field belong to two objects. */
    static boolean isOneBuffer(List<Sighting> waits) {
        List<Frame> calls = waits.stream()
                .flatMap(seen -> seen.stack().innermost(frame -> !frame.isJdk()).stream())
                .toList();
        return waits.stream()
                        .allMatch(seen -> seen.on() != null
                                && Objects.requireNonNull(seen.on()).kind().equals("condition"))
                && waits.stream()
                        .map(seen -> Objects.requireNonNull(seen.blockedOn()))
                        .distinct()
                        .flatMap(blocker ->
                                Stream.ofNullable(blocker.definition().path()))
                        .allMatch(new HashSet<String>()::add)
                && calls.stream().map(Frame::className).distinct().count() == 1
                && calls.stream().map(Frame::methodName).distinct().count() > 1;
    }

    /** A buffer fills while its consumer waits to be told that it is not empty. */
    static Optional<Finding> ofUnsignalled(Verdict verdict, TracedQueue buffer) {
        Optional<Frame> waiting =
                verdict.hop().longest().flatMap(seen -> seen.stack().innermost(frame -> !frame.isJdk()));
        Optional<CallStack> adding = Usage.sites(buffer, Role.PRODUCER)
                .map(CallSite::stack)
                .filter(stack -> stack.innermost(frame -> !frame.isJdk())
                        .map(Frame::className)
                        .equals(waiting.map(Frame::className)))
                .findFirst();
        if (waiting.isEmpty()
                || adding.isEmpty()
                || verdict.stillFor() < Thresholds.SUSTAINED
                || !verdict.hop().longest().orElseThrow().state().equals("WAITING")) {
            return Optional.empty();
        }
        return Optional.of(verdict.finding(
                Kind.LOST_SIGNAL,
                verdict.waited("for work"),
                new Blame(verdict.model())
                        .stack(
                                "Work is added, and no waiter woken, in",
                                buffer.threads(Role.PRODUCER),
                                adding.get(),
                                null),
                List.of(),
                "Signal after every insert, while holding the lock."));
    }
}
