package dev.qtrace.viewer.diagnose.roots;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OUTSIDE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MINOR_SHARE;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STANDSTILL;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.SUSTAINED_IF_OVER;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.AWAITS_INPUT;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.AWAITS_WORK;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.GOES_ROUND;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.LIBRARY_LOOP;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.NOTHING_BEHIND;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.NOT_LONG;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.NO_PROGRESS;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.NO_PROVIDER;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.OWN_CLOCK;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.PEER_UNSEEN;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.PROVIDERS_GET_ON;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.PROVIDER_AWAY;
import static dev.qtrace.viewer.diagnose.roots.Account.Reason.SLEEPS_IN_TASK;
import static dev.qtrace.viewer.diagnose.roots.Root.End.CYCLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.ENDED;
import static dev.qtrace.viewer.facts.Activity.Extent.EARLIER_CALL;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Trait.FOLDED;
import static dev.qtrace.viewer.facts.Resource.Type.CONDITION;
import static dev.qtrace.viewer.facts.Resource.Type.FUTURE;
import static dev.qtrace.viewer.facts.Resource.Type.JOIN;
import static dev.qtrace.viewer.facts.Resource.Type.LATCH;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.PROCESS;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;

import dev.qtrace.viewer.diagnose.demand.Episode;
import dev.qtrace.viewer.diagnose.graph.Graph;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Of the long waits that are no stall, tells those behind which nothing is owed from those of which that is not known. */
final class IdleWaits {
    private final Graph graph;
    private final Facts facts;
    private final Program program;
    private final OwnClock ownClock;
    private final Span lately;

    /** The lines that were seen to insert or release, anywhere. */
    private final Set<Frame> giving;

    IdleWaits(Graph graph, Program program, OwnClock ownClock) {
        this.graph = graph;
        this.facts = graph.facts();
        this.program = program;
        this.ownClock = ownClock;
        this.lately = facts.span().last(STANDSTILL);
        giving = facts.resources().stream()
                .flatMap(resource -> resource.calls(GIVES))
                .flatMap(call -> call.stack().caller().stream())
                .collect(Collectors.toSet());
    }

    /** {@code stuck} is what {@link Liveness} found; null if the wait is live. */
    Account.Reason reason(Episode episode, @Nullable Root stuck) {
        Activity wait =
                Activity.longest(episode.waits()).filter(Activity::isOwn).orElse(null);
        if (wait == null) {
            return LIBRARY_LOOP;
        }
        if (wait.extent() != EARLIER_CALL && wait.span().duration() < SUSTAINED_IF_OVER) {
            return NOT_LONG;
        }
        if (!wait.isOneCall() && wait.waitsFor() == null && !wait.isInIo()) {
            return wait.isOfMain() && program.listens() ? NOTHING_BEHIND : GOES_ROUND;
        }
        Need need = episode.need();
        boolean inTask = wait.isInTask(facts.code());
        if (need == Need.TIME) {
            return !inTask || wait.waitsFor() != null || sleepsAtItsEntry(wait) ? OWN_CLOCK : SLEEPS_IN_TASK;
        }
        if (episode.resource().is(PEER)) {
            return isIdlePoint(wait, inTask) ? AWAITS_INPUT : PEER_UNSEEN;
        }
        if (need == Need.SIGNAL
                && !wait.isOneCall()
                && episode.resource().flows().sum(COMPLETIONS, lately) > 0) {
            return PROVIDERS_GET_ON;
        }
        if (stuck == null) {
            if (need == Need.WORK) {
                return AWAITS_WORK;
            }
            List<Provider> providers = graph.providers(episode.node(), wait, lately);
            boolean perCall =
                    episode.resource().is(FOLDED) && !episode.resource().is(JOIN) && !wait.isOfMain();
            if (need.isLimit() || (need == Need.RESULT && (inTask || perCall))) {
                return NO_PROGRESS;
            }
            if (providers.stream().anyMatch(provider -> getsOn(provider, episode, wait))) {
                return PROVIDERS_GET_ON;
            }
            boolean away = providers.stream().allMatch(one -> one.isAway(facts, lately));
            return away && !inTask && awaitsAnEvent(episode, wait) ? NOTHING_BEHIND : NO_PROGRESS;
        }
        boolean forWork = need == Need.WORK || (!need.isLimit() && stuck.lastNeed() == Need.WORK);
        if (forWork && !mayHaveLostItsProducer(stuck, wait)) {
            return AWAITS_WORK;
        }
        boolean unoccupied = !need.isLimit() && need != Need.WORK && !inTask;
        if (unoccupied && (awaitsAnEvent(episode, wait) || wait.thread().equals(wait.owner()))) {
            return NOTHING_BEHIND;
        }
        return stuck.end() == ENDED ? PROVIDER_AWAY : NO_PROVIDER;
    }

    /** Whether it sleeps in the first method that its thread or pool called, which is then a loop and no request. */
    private boolean sleepsAtItsEntry(Activity activity) {
        Stream<String> methods = activity.stack().frames().stream()
                .filter(frame -> facts.code().owns(frame) && !frame.methodName().startsWith("lambda$"))
                .filter(frame -> !ownClock.isSleepHelper(frame))
                .map(Frame::method);
        return activity.doing() == Doing.SLEEP && methods.distinct().count() <= 1;
    }

    /** A producer that is alive and sends nothing looks like an idle system. So does a request handler that nobody calls. */
    private boolean mayHaveLostItsProducer(Root root, Activity wait) {
        Resource resource = root.lastResource();
        boolean exited = root.end() == ENDED
                && !wait.thread().daemon()
                && !program.listens()
                && root.providers().stream().allMatch(provider -> provider.exit() != null)
                && resource.flows().total(ARRIVALS)
                        >= (long) STEADY_FLOW * root.providers().size();
        boolean unseen = root.last().waits().stream().anyMatch(one -> one.extent() == EARLIER_CALL && one.isOwn())
                && resource.uses(GIVES).isEmpty()
                && (!program.fed()
                        || program.hasEmptyTimer()
                        || resource.code(GIVES).stream()
                                .anyMatch(line ->
                                        line.calls() == 0 && line.loopEnd() > 0 && !giving.contains(line.frame())));
        return root.end() != CYCLE && (exited || unseen);
    }

    /** Whether I/O is where such a thread waits between pieces of work: it listens, or others with its stack keep coming back to it. */
    private boolean isIdlePoint(Activity wait, boolean inTask) {
        boolean request = wait.isOneCall() && inTask && facts.code().isInLibrary(wait.stack());
        if (wait.accepts() || (wait.listens() && !request)) {
            return true;
        }
        // A write that takes time and no CPU waits for room in a buffer of the system's: a queue that no probe sees.
        if (wait.stack().callsJdk("write") && wait.cpu() < MINOR_SHARE * 2) {
            return false;
        }
        // Whoever connected to this JVM says when there is work. In a framework's call the request has already begun.
        boolean serves = wait.peer() != null && wait.peer().accepted() && !wait.isCalledByFramework(facts.code());
        return serves
                || !wait.isOneCall()
                || facts.positions()
                        .anyMatch(other -> !other.isOneCall()
                                && other.span().duration() >= SUSTAINED
                                && other.stack().equals(wait.stack()));
    }

    /** Whether a provider is idle or completes work. One that only computes may be in a loop that never ends. */
    private boolean getsOn(Provider provider, Episode episode, Activity wait) {
        JvmThread thread = provider.thread();
        if (thread == null) {
            return provider.pool() != null
                    ? provider.pool().flows().sum(COMPLETIONS, lately) > 0
                    : provider.evidence() == OUTSIDE && !episode.resource().is(PROCESS);
        }
        boolean signal = episode.need() == Need.SIGNAL;
        boolean noResult = signal || episode.resource().is(JOIN) || wait.isOfMain();
        List<Activity> serving = provider.serving(facts, lately)
                .filter(activity -> noResult || activity.isOwn())
                .toList();
        Predicate<Activity> rests = activity -> graph.needs().isIdle(activity) || sleepsAtItsEntry(activity);
        // Behind a signal, a provider that is at work may be a slow server as well as a slow source.
        boolean atRest = serving.stream().anyMatch(rests);
        if (serving.isEmpty() || (signal && !wait.isOfMain()) || (noResult && atRest)) {
            return atRest;
        }
        return serving.stream()
                        .filter(rests.negate())
                        .anyMatch(activity -> activity.doing() != Doing.CPU
                                && (!activity.isOneCall() || activity.span().start() > lately.start()))
                || facts.hasMovedWork(thread, lately.start());
    }

    /** A thread with no task in hand, at a resource that lasts, in a program that is at work: {@code main} at a server's latch. */
    private boolean awaitsAnEvent(Episode episode, Activity wait) {
        Resource resource = episode.resource();
        boolean ownRelease =
                resource.code(GIVES).stream().anyMatch(line -> facts.code().owns(line.frame()) && !line.onExit());
        if (resource.is(FOLDED) || !(resource.is(LATCH) || resource.is(CONDITION))) {
            // A library's future may stand for its end, if the application's other threads keep giving it work.
            return resource.is(FUTURE)
                    && !ownRelease
                    && !wait.isTimed()
                    && Objects.requireNonNull(wait.place()).isMain()
                    && facts.resources().stream()
                            .flatMap(queue -> queue.uses(GIVES).stream())
                            .anyMatch(use -> use.span().end() > lately.start()
                                    && facts.code().isIn(use.lastStack()));
        }
        if (wait.isOfMain()) {
            boolean inMain = Objects.requireNonNull(wait.place()).isMain();
            // A condition in a method of the application's may stand for any event, and not only for the program's end.
            // Where no request can come, a library's latch under such a method may stand for a result.
            boolean plain = inMain || !facts.code().isInLibrary(wait.stack());
            return program.listens()
                    ? !ownRelease || resource.is(LATCH) || inMain
                    : !ownRelease && plain && !program.isDead();
        }
        return (episode.need() == Need.SIGNAL && program.listens())
                || (wait.isTimed() && !wait.isOneCall() && !ownRelease);
    }
}
