package dev.qtrace.viewer.diagnose.graph;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.BYTECODE;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.GUESS;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.CLOCK_SLACK;
import static dev.qtrace.viewer.facts.Resource.Type.INITIALIZER;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Lease;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The providers of a lock or a lease: those who have it now. */
record Holders(Facts facts, Needs needs, Users users, Signallers signallers) {

    /** A monitor is never left held. Once its known owner has ended, it has passed to whoever is inside the method. */
    List<Provider> ofMonitor(Activity wait) {
        JvmThread owner = wait.owner();
        if (owner != null && facts.isAlive(owner, wait.span().end() - CLOCK_SLACK)) {
            return List.of(Provider.of(OWNER, owner, CallStack.UNKNOWN, activity -> true));
        }
        Frame entry = wait.stack().caller().orElse(null);
        Predicate<Activity> holds =
                at -> entry != null && at.stack().isInside(entry) && !Objects.equals(at.resource(), wait.resource());
        return entry == null ? List.of() : Provider.each(GUESS, facts.threadsIn(entry).stream(), holds);
    }

    /** An owner that is in no method that unlocks has left without unlocking. */
    List<Provider> ofLock(Resource lock, Activity wait) {
        JvmThread owner = wait.owner();
        List<Code> unlocks = lock.code(GIVES);
        if (owner == null) {
            return unlocks.isEmpty() ? signallers.beside(lock, wait) : between(lock, unlocks, wait.stack());
        }
        boolean judged =
                wait.isOneCall() && !unlocks.isEmpty() && !unlocks.get(0).guessed();
        Predicate<Activity> holds = activity -> activity.waitsOn(lock)
                || (judged
                        ? activity.stack().has(frame -> unlocks.stream().anyMatch(line -> line.liesAheadOf(frame)))
                        : !users.isIdleElsewhere(activity, lock));
        // Where the owner has been shows which unlock it missed.
        CallStack missed = unlocks.stream()
                .filter(line -> line.calls() == 0 && !line.inFinally())
                .findFirst()
                .map(line -> CallStack.of(line.frame()))
                .orElse(CallStack.UNKNOWN);
        Predicate<Exit> skipsUnlock = failure ->
                unlocks.stream().anyMatch(line -> !line.inFinally() && failure.passed(line.frame()::sameMethod));
        Exit exit = users.exit(owner, 0, skipsUnlock);
        return List.of(new Provider(OWNER, owner, null, missed, Provider.ALWAYS, holds, exit));
    }

    /** A class whose superclass is not ready is held too, though its own initializer has not begun. */
    List<Provider> ofInitializer(Activity wait) {
        Predicate<Activity> initializes =
                activity -> activity.stack().has(frame -> frame.methodName().equals("<clinit>"));
        Predicate<Activity> holds = activity -> initializes.test(activity)
                || (initializes.test(wait)
                        && activity.waitsFor() != null
                        && Objects.requireNonNull(activity.resource()).is(INITIALIZER));
        Stream<JvmThread> threads = facts.during(wait.span()).filter(holds).map(Activity::thread);
        return Provider.each(BYTECODE, threads.filter(thread -> !thread.equals(wait.thread())), holds);
    }

    /** Whoever is at work inside the queue, in the operation behind which the others waited. */
    List<Provider> ofQueueLock(Resource queue) {
        String op = queue.contention().lockHeldIn();
        Predicate<Activity> holds = activity -> queue.equals(activity.inside())
                && !activity.waitsOn(queue)
                && (op.isEmpty() || op.equals(activity.op()) || activity.isOneCall());
        Map<JvmThread, CallStack> calls = new LinkedHashMap<>();
        queue.uses()
                .forEach(use -> use.calls().stream()
                        .filter(call -> call.op().equals(op))
                        .forEach(call -> calls.put(use.thread(), call.stack())));
        facts.threads().stream()
                .filter(thread -> facts.activities(thread).stream().anyMatch(holds))
                .forEach(thread -> calls.putIfAbsent(thread, CallStack.UNKNOWN));
        List<Provider> providers = new ArrayList<>();
        calls.forEach((thread, call) -> providers.add(Provider.of(SEEN, thread, call, holds)));
        return providers;
    }

    /** Who has taken and not given back. Where a permit travels with a task, whoever is in the code that gives it back. */
    List<Provider> ofLeases(Resource pool, @Nullable Activity wait) {
        Lending lending = new Lending(pool, facts.code());
        boolean travels = lending.travels();
        CallStack waiter =
                wait != null ? wait.stack() : pool.stacks(TAKES).findFirst().orElse(CallStack.UNKNOWN);
        List<Provider> providers = new ArrayList<>();
        IdentityHashMap<CallStack, Optional<Frame>> takers = new IdentityHashMap<>();
        for (Lease lease : travels ? List.<Lease>of() : pool.leases()) {
            Frame taker = takers.computeIfAbsent(lease.stack(), lending::taker).orElse(null);
            // It is still in the call that took one, and not back at its start to ask for the next.
            Predicate<Activity> holds = activity -> (lease.returned() || taker == null)
                    ? !needs.isIdle(activity) && !activity.waitsOn(pool)
                    : activity.stack()
                            .has(frame -> frame.sameMethod(taker)
                                    && (frame.line() > taker.line() || !activity.waitsOn(pool)));
            Predicate<Exit> inTaker =
                    failure -> !lease.returned() && taker != null && failure.passed(taker::sameMethod);
            Exit exit = users.exit(lease.thread(), lease.span().start(), inTaker);
            providers.add(new Provider(OWNER, lease.thread(), null, lease.stack(), lease.span(), holds, exit));
        }

        if (pool.leases().isEmpty() && !travels && wait != null) {
            // A waiter that took one earlier in the same call still has it.
            Stream<CallStack> earlier = pool.uses(TAKES).stream()
                    .filter(use -> use.thread().equals(wait.thread()) && use.count() > 0)
                    .flatMap(use -> use.calls().stream().map(Use.Call::stack))
                    .filter(take -> take.precedes(waiter));
            earlier.forEach(take -> providers.add(Provider.of(SEEN, wait.thread(), take, at -> at.waitsOn(pool))));
        }
        List<Code> gives = Stream.concat(
                        pool.code(GIVES).stream(),
                        pool.calls(GIVES).flatMap(call -> Signallers.linesOf(call.stack(), waiter).stream()))
                .filter(line -> !line.frame().isMain() || line.returns())
                .distinct()
                .toList();
        providers.addAll(between(pool, gives, waiter));
        if (travels || !pool.hasSides()) {
            pool.uses(GIVES).stream()
                    .filter(use -> travels || givesApart(use.lastStack(), waiter))
                    .forEach(use -> providers.add(
                            wait == null || travels ? users.seen(pool, use) : signallers.seen(pool, use, wait)));
        }
        gives.stream()
                .filter(line -> line.calls() == 0 && !line.role().isEmpty() && !line.inFinally())
                .map(line -> Provider.of(line.frame(), users.thrownIn(line.frame())))
                .filter(line -> travels || line.exit() != null)
                .forEach(providers::add);
        if (wait != null) {
            providers.addAll(travels ? signallers.ofItsTask(pool, wait) : signallers.beside(pool, wait));
        }
        return providers;
    }

    /** Whether the application gives back there, in other code than the waiter's. */
    private boolean givesApart(CallStack give, CallStack waiter) {
        OwnCode code = facts.code();
        return code.place(give).filter(frame -> !frame.isMain()).isPresent() && !code.shareAMethod(give, waiter);
    }

    /** The threads that are past a line that takes, with a line that gives back still ahead. A waiter can be one. */
    private List<Provider> between(Resource resource, List<Code> gives, CallStack waiter) {
        Set<Frame> takes = Stream.of(
                        resource.code(TAKES).stream().map(Code::frame),
                        waiter.outsideJdk().stream(),
                        resource.calls(TAKES).flatMap(call -> call.stack().outsideJdk().stream()))
                .flatMap(frames -> frames)
                .collect(Collectors.toSet());
        Map<String, NavigableMap<Integer, Boolean>> givesAt = new HashMap<>();
        gives.forEach(give -> givesAt.computeIfAbsent(give.frame().method(), unused -> new TreeMap<>())
                .put(give.frame().line(), true));
        // A call that both takes and gives back leaves nothing held.
        takes.stream()
                .filter(take -> givesAt.containsKey(take.method()))
                .forEach(take ->
                        Objects.requireNonNull(givesAt.get(take.method())).put(take.line(), false));
        Predicate<Activity> holds = activity -> !needs.isIdle(activity)
                && (activity.isOwn() || activity.doing() != Doing.SLEEP)
                && activity.stack().has(frame -> {
                    NavigableMap<Integer, Boolean> lines =
                            givesAt.getOrDefault(frame.method(), Collections.emptyNavigableMap());
                    Map.Entry<Integer, Boolean> before = lines.lowerEntry(frame.line());
                    boolean taken = before == null
                            ? !lines.containsValue(false)
                            : !before.getValue() || (!takes.contains(frame) && lines.containsValue(false));
                    // A library's frames under a waiter are on their way to take, whatever else their methods do.
                    return taken
                            && lines.tailMap(frame.line(), true).containsValue(true)
                            && (facts.code().owns(frame) || !activity.waitsOn(resource));
                });
        return Provider.each(BYTECODE, signallers.threadsIn(gives), holds);
    }
}
