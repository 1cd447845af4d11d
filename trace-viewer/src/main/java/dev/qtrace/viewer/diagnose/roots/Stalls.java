package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.finding.Severity.WARNING;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.BACKLOG_DEPTH;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED_IF_OVER;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Trait.FOLDED;
import static dev.qtrace.viewer.facts.Resource.Type.FUTURE;
import static dev.qtrace.viewer.facts.Resource.Type.JOIN;
import static dev.qtrace.viewer.facts.Resource.Type.LATCH;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Peer;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The long waits behind which work is owed, and that nothing in sight will end. */
record Stalls(Facts facts, Graph graph, Program program, OwnClock ownClock) {

    /** The root of a long wait, if it is a stall. {@code stuck} is what {@link Liveness} found. */
    Optional<Root> of(Episode episode, Optional<Root> stuck) {
        Root root = stuck.orElse(null);
        if (root != null && root.end() == CYCLE && isOwedInCycle(root) && !isBystander(root)) {
            return stuck;
        }
        if (root != null && root.end() == ENDED) {
            Node node = root.last().node();
            Optional<Provider> thrower = root.thrower();
            if (node.need().isLimit() ? !isPrefetch(root) : thrower.isPresent() && endedTheFlow(root, thrower.get())) {
                return Optional.of(node.resource().is(POOL) && node.need() == Need.WORK ? root.rated(WARNING) : root);
            }
            if (!node.need().isLimit() && isMissed(root)) {
                // A line that could signal a condition may never have been meant to run by now, so bytecode alone
                // accuses nobody.
                boolean inferred =
                        node.need() == Need.SIGNAL && !root.last().evidence().isSeen();
                return Optional.of((inferred ? root.unknown() : root).rated(WARNING));
            }
        }
        if (!isCrowd(episode, root)) {
            return Optional.empty();
        }
        return Optional.of(
                (root == null ? new Attribution(graph, ownClock, episode).root() : root.unknown()).rated(WARNING));
    }

    /** Threads that could only give each other work are idle, and one that joins itself means to wait for good. */
    private boolean isOwedInCycle(Root root) {
        if (root.cycle().size() == 1 && root.lastResource().is(JOIN)) {
            return false;
        }
        return root.cycle().stream().anyMatch(Stalls::hasWorkInHand)
                || (root.cycle().size() > 1 && !program.fed() && (isAwaited(root) || program.isDead()));
    }

    /** A library's idle worker is not held up by a deadlock among those who give it work. */
    private static boolean isBystander(Root root) {
        return root.cycleStart() > 0
                && root.episode().need().isIdleness()
                && root.episode().waits().stream().noneMatch(Activity::isOwn);
    }

    private static boolean hasWorkInHand(Step step) {
        return step.need().isLimit() || step.need() == Need.RESULT;
    }

    /** Whether the last waiter is {@code main}, or inherits the demand of a thread that waits for it. */
    private static boolean isAwaited(Root root) {
        return root.path().subList(0, root.path().size() - 1).stream().anyMatch(Stalls::hasWorkInHand)
                || root.last().waits().stream().anyMatch(Activity::isOfMain);
    }

    /** Whether the elements were made only because there was room, for takers that come now and then. */
    boolean isPrefetch(Root root) {
        List<Code> takes = root.lastResource().code(TAKES).stream()
                .filter(line -> line.calls() == 0)
                .toList();
        return root.lastNeed() == Need.ROOM
                && program.fed()
                && root.thrower().isEmpty()
                && !takes.isEmpty()
                && takes.stream().noneMatch(line -> line.loopEnd() > 0)
                && ownClock.makeFromNothing(root.last().waits());
    }

    /** A request that fails, among many that came and went, is not why a service is idle. */
    private boolean endedTheFlow(Root root, Provider thrower) {
        Resource resource = root.lastResource();
        Exit exit = Objects.requireNonNull(thrower.exit());
        if (root.lastNeed() == Need.RESULT || thrower.evidence() == OWNER) {
            return true;
        }
        List<Use> givers = resource.uses(GIVES);
        boolean replaced = givers.stream().anyMatch(use -> use.span().start() > exit.time() + CLOCK_SLACK);
        if (exit.isRefusal() || (exit.thread() != null && resource.hasSides() && replaced)) {
            return false;
        }
        long given = givers.stream()
                .filter(use -> use.thread().equals(thrower.thread()))
                .mapToLong(Use::count)
                .sum();
        boolean mainFeed = given >= Math.max(STEADY_FLOW, resource.flows().total(ARRIVALS) * MOSTLY);
        if (root.last().longest().filter(wait -> !wait.isOwn()).isPresent()) {
            return mainFeed && !(exit.ofTask() && program.listens());
        }
        return mainFeed
                || isAwaited(root)
                || !program.listens()
                || resource.code(GIVES).stream()
                        .anyMatch(line -> line.loopEnd() > 0 && exit.passed(line.frame()::sameMethod));
    }

    /** Without an exception, a provider that is away may come back. It will not if nothing is left to call it. */
    private boolean isMissed(Root root) {
        Activity wait = root.last().longest().orElse(null);
        if (wait == null || !wait.isOneCall() || wait.isTimed() || !wait.isOwn()) {
            return false;
        }
        Stream<Provider> threads = root.providers().stream().filter(one -> one.thread() != null);
        boolean exited = threads.map(one -> one.exit() != null)
                .reduce(Boolean::logicalAnd)
                .orElse(false);
        boolean unprovided = root.lastNeed() == Need.RESULT
                ? program.isDead() || (!program.fed() && (exited || !wait.isOfMain()))
                : (isAwaited(root) && !(exited ? program.listens() : program.fed()))
                        || (program.isDead() && !wait.thread().daemon());
        return unprovided || isHandedOff(root.lastResource(), wait);
    }

    /** Whether the waiting call gave the work away itself: the release is in one of its lambdas, or some have been seen to arrive. */
    private boolean isHandedOff(Resource resource, Activity wait) {
        Predicate<Code> inItsLambda = line ->
                wait.stack().has(frame -> !frame.isMain() && line.frame().isLambdaOf(frame));
        Stream<Code> releases = resource.code(GIVES).stream().filter(line -> !line.guessed() && !line.onExit());
        boolean overtaken = resource.is(FUTURE) && resource.flows().total(COMPLETIONS) >= STEADY_FLOW;
        boolean countedDown = resource.is(LATCH)
                && !resource.is(FOLDED)
                && resource.stacks(GIVES).anyMatch(facts.code()::isIn);
        return releases.anyMatch(inItsLambda)
                || resource.is(Resource.Trait.ONE_TASK)
                || countedDown
                || (overtaken && wait.isOneCallOf(STANDSTILL) && !comesLate(resource));
    }

    /**
     * With no provider to go by, one thread may await a rare event. Several that wait for a result in one place are stalled, and so
     * is one whose request has had no reply.
     */
    private boolean isCrowd(Episode episode, @Nullable Root stuck) {
        Resource resource = episode.resource();
        List<Activity> waits = episode.waits().stream()
                .filter(wait -> wait.isOwn() && wait.isOneCallOf(SUSTAINED_IF_OVER))
                .toList();
        if (resource.is(PEER)) {
            // Callers pile up at a peer that has stopped answering. A fixed few may only be waiting for news.
            long begun = episode.span().start() + SUSTAINED;
            Stream<Activity> newcomers =
                    waits.stream().filter(wait -> wait.span().start() > begun && wait.isInTask(facts.code()));
            return Peer.calledBy(waits).isPresent() && newcomers.count() >= BACKLOG_DEPTH;
        }
        if (episode.need() != Need.RESULT || waits.size() < (resource.isQueue() && stuck != null ? 1 : 2)) {
            return false;
        }

        if (!resource.is(FOLDED)
                && !resource.isQueue()
                && facts.positions().anyMatch(position -> position.waitsOn(resource) && position.isOfMain())) {
            return false;
        }
        if (stuck != null) {
            return stuck.end() != CYCLE && stuck.lastNeed() == Need.RESULT;
        }
        // The providers are live, but have only stood in a read: nothing comes.
        Span lately = facts.span().last(STANDSTILL);
        List<Activity> providing = graph.providers(episode.node(), waits.get(0), lately).stream()
                .flatMap(provider -> provider.serving(facts, lately))
                .toList();
        return episode.span().duration() >= STANDSTILL
                && !providing.isEmpty()
                && providing.stream().allMatch(activity -> activity.isInIo() && activity.isOneCallOf(STANDSTILL));
    }

    /** Whether a long wait for such a future has been seen to end. */
    private boolean comesLate(Resource future) {
        return facts.during(facts.span())
                .anyMatch(wait -> wait.waitsOn(future)
                        && wait.isOneCallOf(SUSTAINED)
                        && wait.span().end() < facts.end());
    }
}
