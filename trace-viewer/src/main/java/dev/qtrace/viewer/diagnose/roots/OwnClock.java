package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.BYTECODE;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.BACKLOG_DEPTH;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Resource.Trait.SEEN_LATE;
import static dev.qtrace.viewer.facts.Resource.Type.QUEUE;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.demand.Symptom;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Tells providers that are slow from those that come by their own clock: a periodic flush, the takers of a prefetch buffer, the
 * thread that refills a rate limiter. Behind those nothing is owed.
 */
public final class OwnClock {
    private final Facts facts;
    private final Needs needs;
    private final Map<String, Boolean> helpers = new HashMap<>();

    public OwnClock(Facts facts, Needs needs) {
        this.facts = facts;
        this.needs = needs;
    }

    /** Whether a provider has no work in hand: it is idle, or sleeps in the loop that leads to its call. */
    boolean isPause(Activity activity, Provider provider, Episode episode, Node node) {
        if (needs.isIdle(activity)) {
            // A lock is held all the same, unless its waiters only line up to be the next to wait for work.
            Predicate<Activity> inLine = wait ->
                    wait.stack().caller().filter(activity.stack()::isInside).isPresent();
            return node.need() == Need.LOCK
                    ? episode.waits().stream().allMatch(inLine)
                    : !activity.isOwn() || node.need() != Need.LEASE;
        }
        List<Frame> frames = activity.stack().outsideJdk();
        if (frames.isEmpty() || node.need() == Need.LOCK || provider.evidence() == OWNER) {
            return false;
        }
        // A consumer that has never taken, and is still ahead of the line that would, has not begun.
        if (provider.evidence() == BYTECODE
                && episode.symptom().isQueuedWork()
                && episode.node().equals(node)
                && !node.resource().is(SEEN_LATE)
                && node.resource().is(QUEUE)
                && node.resource().code(TAKES).stream().map(Code::frame).noneMatch(activity.stack()::hasReached)) {
            return true;
        }
        Frame loop = frames.get(frames.size() > 1 && isSleepHelper(frames.get(0)) ? 1 : 0);
        return activity.doing() == Doing.SLEEP && leadsToItsCall(loop, activity, provider, episode, node);
    }

    /**
     * A sleep right after a blocking take, in the same method, stands for the work on that element. One before it, in a caller, or
     * beside a call that does not wait, paces the loop.
     */
    private boolean leadsToItsCall(Frame loop, Activity activity, Provider provider, Episode episode, Node node) {
        Resource resource = node.resource();
        Use.Side side = resource.hasSides() && node.need() == Need.ROOM ? TAKES : GIVES;
        if (node.need() == Need.LEASE) {
            long end = facts.end();
            Stream<Use> alive = resource.uses(side).stream().filter(use -> facts.isAlive(use.thread(), end));
            return provider.call().isInside(loop)
                    && facts.links(activity.thread(), TAKES).findAny().isEmpty()
                    && alive.count() == 1;
        }
        Predicate<String> doesNotWait = op -> episode.symptom().isQueuedWork() && !op.startsWith("take");
        return resource.calls(side)
                        .anyMatch(call -> call.stack()
                                .has(frame -> frame.sameMethod(loop)
                                        && (loop.line() < frame.line()
                                                || !facts.code().isAt(call.stack(), frame)
                                                || doesNotWait.test(call.op()))))
                || resource.code(side).stream()
                        .anyMatch(line -> line.frame().sameMethod(loop)
                                && (loop.line() < line.frame().line()
                                        || line.calls() > 0
                                        || doesNotWait.test(Objects.toString(line.op(), ""))));
    }

    /** Whether the method was seen to do nothing but sleep, for more than one caller. */
    boolean isSleepHelper(Frame method) {
        return helpers.computeIfAbsent(method.method(), unused -> {
            List<List<Frame>> calls = facts.threadsIn(method).stream()
                    .flatMap(thread -> facts.activities(thread).stream())
                    .filter(activity -> activity.doing() == Doing.SLEEP)
                    .map(Activity::stack)
                    .distinct()
                    .filter(stack -> stack.isInside(method))
                    .map(CallStack::outsideJdk)
                    .toList();
            return calls.stream()
                            .allMatch(
                                    frames -> frames.size() > 1 && frames.get(0).sameMethod(method))
                    && Group.by(calls, frames -> frames.get(1).method()).size() > 1;
        });
    }

    /** Whether providers that nearly always pause mean that nothing is owed. */
    boolean excuses(Episode episode) {
        Resource resource = episode.resource();

        if (episode.symptom().isQueuedWork() && !resource.is(Resource.Trait.OUTSIDE)) {
            // A consumer that takes its turn and leaves a line behind is too slow.
            return episode.sum(COMPLETIONS) == 0
                    || resource.flows().during(episode.span()).stream()
                            .noneMatch(flow -> flow.get(COMPLETIONS) > 0
                                    && flow.depth() >= Math.max(BACKLOG_DEPTH, flow.get(COMPLETIONS)))
                    || (resource.is(QUEUE)
                            && resource.stacks(TAKES).allMatch(facts.code()::isInLibrary)
                            && resource.flows().total(NANOS_IDLE) == 0);
        }
        return switch (episode.need()) {
            case ROOM -> episode.symptom() == Symptom.WAITING && makeFromNothing(episode.waits());
            case LEASE -> new Lending(resource, facts.code()).travels();
            default -> episode.need() != Need.RESULT;
        };
    }

    /** Whether the waiters make each element only because there is room: they take from no queue, and read no input. */
    boolean makeFromNothing(List<Activity> waits) {
        Predicate<Activity> reads = activity -> activity.doing() != Doing.CPU && activity.waitsFor() == null;
        Predicate<JvmThread> hasInput =
                thread -> facts.links(thread, TAKES).anyMatch(link -> link.use().count() > 1)
                        || facts.activities(thread).stream().anyMatch(reads);
        return !waits.isEmpty()
                && waits.stream().noneMatch(Activity::isOfMain)
                && Activity.threads(waits).stream().noneMatch(hasInput);
    }
}
