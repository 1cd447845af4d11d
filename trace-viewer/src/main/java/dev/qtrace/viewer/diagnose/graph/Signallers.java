package dev.qtrace.viewer.diagnose.graph;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.BYTECODE;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.GUESS;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.EPISODE_GAP;
import static dev.qtrace.viewer.facts.Resource.Trait.FOLDED;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Trait.SEEN_LATE;
import static dev.qtrace.viewer.facts.Resource.Type.BARRIER;
import static dev.qtrace.viewer.facts.Resource.Type.CONDITION;
import static dev.qtrace.viewer.facts.Resource.Type.FUTURE;
import static dev.qtrace.viewer.facts.Resource.Type.JOIN;
import static dev.qtrace.viewer.facts.Resource.Type.LATCH;
import static dev.qtrace.viewer.facts.Resource.Type.PIPE;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The providers of a condition, future, latch, barrier, pipe or join. */
record Signallers(Facts facts, Users users, OwnCode code) {

    List<Provider> of(Resource resource, Activity wait) {
        JvmThread owner = wait.owner();
        if (owner != null) {
            Exit exit = users.exit(owner, 0, failure -> resource.is(PIPE));
            Predicate<Activity> serves = activity -> resource.is(JOIN) || !users.isIdleElsewhere(activity, resource);
            Provider known = new Provider(OWNER, owner, null, CallStack.UNKNOWN, Provider.ALWAYS, serves, exit);
            List<Provider> inCode = resource.is(PIPE) ? inCode(resource, wait) : List.of();
            return Stream.concat(Stream.of(known), inCode.stream().filter(line -> line.thread() == null))
                    .toList();
        }
        List<Provider> providers = new ArrayList<>();
        resource.uses(GIVES).forEach(use -> providers.add(seen(resource, use, wait)));
        // Of several event loops, the one that waits for such a future itself, in a callback, is the one that owes
        // them.
        List<Provider> inCallback = resource.uses(GIVES).stream()
                .filter(use -> resource.is(FUTURE)
                        && !code.isIn(use.lastStack())
                        && facts.poolOf(use.thread()).isEmpty())
                .filter(use -> facts.position(use.thread(), wait.span().end())
                        .filter(at -> at.waitsOn(resource) && at.isOneCall())
                        .isPresent())
                .map(use -> seen(resource, use, wait))
                .toList();
        if (!inCallback.isEmpty()) {
            return inCallback;
        }
        providers.addAll(inCode(resource, wait));
        providers.addAll(ofItsTask(resource, wait));
        // Where a pool's own code completes the futures, the awaited task may be among those that are queued there.
        resource.uses(GIVES).stream()
                .filter(use -> resource.is(FUTURE) && !code.isIn(use.lastStack()))
                .flatMap(use -> facts.poolOf(use.thread()).stream())
                .distinct()
                .forEach(pool -> providers.add(Provider.of(SEEN, pool)));
        // A stage that threw, where nobody read the exception, has not completed what it was to.
        facts.exits().stream()
                .filter(exit -> resource.is(FUTURE)
                        && exit.unread()
                        && Math.abs(exit.time() - wait.span().start()) < EPISODE_GAP)
                .forEach(exit -> providers.add(Provider.of(GUESS, exit)));
        if (providers.isEmpty()
                || resource.is(BARRIER)
                || providers.stream().allMatch(provider -> provider.thread() == null && resource.is(FUTURE))) {
            providers.addAll(beside(resource, wait));
        }
        return providers;
    }

    /** A library's loop comes round to its release again. Any other thread must be in the code that led to the release. */
    Provider seen(Resource resource, Use use, Activity wait) {
        Provider user = users.seen(resource, use);
        CallStack release = use.lastStack();
        List<Code> lines = linesOf(release, wait.stack());
        // A future is completed by a task or a callback, which a thread that is idle has left.
        boolean perCall = resource.is(FUTURE) && resource.is(FOLDED);
        Predicate<Activity> serves = code.isIn(release)
                ? activity -> leadsTo(lines, activity, wait)
                        && !(perCall && users.needs().isIdle(activity))
                : user.serves();
        return new Provider(user.evidence(), user.thread(), null, release, user.during(), serves, user.exit());
    }

    /** The frames of a call that was seen, up to the first method that the waiter is in too. Beyond it the two are alike. */
    static List<Code> linesOf(CallStack call, CallStack waiter) {
        List<Code> lines = new ArrayList<>();
        for (Frame frame : call.outsideJdk()) {
            boolean shared = waiter.isInside(frame) || frame.isMain();
            lines.add(new Code(
                    "", frame, null, lines.size(), shared ? 0 : Integer.MAX_VALUE, false, false, false, false, false));
            if (shared) {
                break;
            }
        }
        return lines;
    }

    /** The threads that are on their way to a line that releases, and those lines themselves. */
    private List<Provider> inCode(Resource resource, Activity wait) {
        List<Code> all = resource.code(GIVES);
        Frame waiting = wait.stack().caller().orElse(null);
        // A put signals too, but a waiter in put cannot release itself. At a barrier the waiting call is the release.
        List<Code> lines = all.stream()
                .filter(line -> !line.reference()
                        && !line.onExit()
                        && (line.calls() == 0 || !line.frame().isMain()))
                .filter(line -> !resource.is(CONDITION) || waiting == null || !waiting.sameMethod(line.frame()))
                .filter(line -> resource.is(BARRIER)
                        || line.loopEnd() != 0
                        || !wait.stack().hasReached(line.frame()))
                .toList();
        List<Provider> providers =
                new ArrayList<>(Provider.each(BYTECODE, threadsIn(lines), at -> leadsTo(lines, at, wait)));
        lines.stream()
                .filter(line -> line.calls() == 0 && !line.role().isEmpty())
                .forEach(line -> providers.add(Provider.of(
                        line.frame(), line.inFinally() && !resource.is(PIPE) ? null : users.thrownIn(line.frame()))));
        if (all.stream().anyMatch(Code::onExit) && (lines.isEmpty() || wait.isOfMain())) {
            providers.add(Provider.OUTSIDE);
        }
        return providers;
    }

    Stream<JvmThread> threadsIn(List<Code> lines) {
        return lines.stream().flatMap(line -> facts.threadsIn(line.frame()).stream());
    }

    /** In a method that the waiter is in too, only what comes after the wait counts. None counts past its last release. */
    private static boolean leadsTo(List<Code> lines, Activity activity, Activity wait) {
        if (Objects.equals(activity.resource(), wait.resource())
                && (Objects.requireNonNull(wait.resource()).type() != CONDITION
                        || activity.stack().caller().equals(wait.stack().caller()))) {
            return false;
        }
        return activity.stack()
                .has(frame -> lines.stream().anyMatch(line -> line.liesAheadOf(frame))
                        && !wait.stack()
                                .has(own -> own.sameMethod(frame)
                                        && (own.line() == frame.line()
                                                || (own.line() > frame.line() && activity.waitsFor() != null))));
    }

    /** The pool to which the waiter gave a task from the call that it waits in, or that runs those who are to release it. */
    List<Provider> ofItsTask(Resource resource, Activity wait) {
        Resource queuedIn = wait.waitsFor() == null ? null : wait.waitsFor().queuedIn();
        List<Code> releases = resource.code(GIVES);
        // A queued task that holds one of the application's latches may only mean to wait at it too.
        if (queuedIn != null && (!resource.is(LATCH) || releases.isEmpty())) {
            return List.of(Provider.of(OWNER, queuedIn));
        }
        if (resource.is(PIPE) || (resource.is(CONDITION) && !releases.isEmpty() && !code.isInLibrary(wait.stack()))) {
            return List.of();
        }
        Optional<Provider> submitted = facts.links(wait.thread(), GIVES)
                .filter(link -> link.resource().isQueue() && !link.resource().is(SCHEDULED))
                .filter(link -> link.resource().is(POOL)
                        || link.resource().stacks(TAKES).noneMatch(code::isIn))
                .filter(link ->
                        link.use().calls().stream().anyMatch(call -> code.shareAMethod(call.stack(), wait.stack())))
                .max(Comparator.comparingLong(link -> link.use().span().end()))
                .map(link -> Provider.of(SEEN, link.resource()));
        String waiting = code.method(wait.stack());
        Predicate<Code> submitsHere =
                line -> line.isDirect() && waiting.equals(line.frame().method());
        Stream<Resource> inCode = facts.resources(POOL)
                .filter(pool -> pool.is(SEEN_LATE) && !pool.is(SCHEDULED))
                .filter(pool -> pool.code(GIVES).stream().anyMatch(submitsHere));
        Predicate<Code> inWaitingCall = line -> line.isWrittenIn(wait.stack());
        Stream<Resource> own = facts.poolOf(wait.thread()).stream()
                .filter(pool -> releases.stream().anyMatch(inWaitingCall))
                .filter(pool ->
                        pool.code(GIVES).isEmpty() || pool.code(GIVES).stream().anyMatch(inWaitingCall));
        Stream<Provider> inferred = Stream.concat(inCode, own).map(pool -> Provider.of(BYTECODE, pool));
        return Stream.concat(submitted.stream(), inferred).limit(1).toList();
    }

    /**
     * With no release to go by: a thread that runs a lambda of the waiting method, or has been called back from the same line, as
     * the one that loads for a cache. At a barrier it is any thread elsewhere in the same method.
     */
    List<Provider> beside(Resource resource, Activity wait) {
        Frame place = code.place(wait.stack()).filter(frame -> !frame.isMain()).orElse(null);
        if (place == null) {
            return List.of();
        }
        boolean peers = resource.is(BARRIER) || resource.is(Resource.Type.LOCK);
        Predicate<Activity> serves = activity -> !activity.waitsOn(resource)
                && (peers
                        ? activity.stack().isInside(place)
                        : (activity.stack().has(place::equals) && !code.isAt(activity.stack(), place))
                                || activity.stack().has(frame -> frame.isLambdaOf(place)));
        Frame lambdas = new Frame(place.className(), "lambda$" + place.methodName() + "$", "");
        Stream<JvmThread> threads = Stream.concat(facts.threadsIn(place).stream(), facts.threadsIn(lambdas).stream());
        return Provider.each(GUESS, threads, serves);
    }
}
