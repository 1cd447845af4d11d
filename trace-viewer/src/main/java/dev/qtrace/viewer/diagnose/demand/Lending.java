package dev.qtrace.viewer.diagnose.demand;

import static dev.qtrace.viewer.diagnose.norms.Thresholds.STEADY_FLOW;
import static dev.qtrace.viewer.facts.Count.ARRIVALS;
import static dev.qtrace.viewer.facts.Count.NANOS_FOR_ROOM;
import static dev.qtrace.viewer.facts.Count.NANOS_IDLE;
import static dev.qtrace.viewer.facts.Resource.Trait.INNER;
import static dev.qtrace.viewer.facts.Resource.Trait.SCHEDULED;
import static dev.qtrace.viewer.facts.Resource.Trait.SEEN_LATE;
import static dev.qtrace.viewer.facts.Resource.Type.PERMITS;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.norms.Hint;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Lease;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Frame;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells a resource that lends from one that passes on work. What is lent comes back, and no new elements come: a job that is
 * put back to be tried again also comes back, but among others that do not.
 */
public record Lending(Resource resource, OwnCode code) {

    /** {@code LEASE} if it lends, {@code WORK} if it does not, and {@code SIGNAL} if that cannot be told. */
    Need need() {
        List<CallStack> takes = resource.stacks(TAKES).toList();
        if (resource.is(POOL) || resource.is(SCHEDULED) || holdsBorrowers()) {
            return Need.WORK;
        }
        if (takes.stream().anyMatch(take -> Needs.suggests(code, Hint.LENDS, take))) {
            return Need.LEASE;
        }
        if (resource.is(INNER) && resource.isQueue() && !resource.leases().isEmpty()) {
            return Need.LEASE;
        }
        if (resource.is(PERMITS)) {
            return resource.capacity() > 0 || circulates() || takes.stream().anyMatch(this::leadsToAGive)
                    ? Need.LEASE
                    : takes.stream().anyMatch(code::isIn) ? Need.SIGNAL : Need.WORK;
        }
        if (!takes.isEmpty() && takes.stream().noneMatch(code::isIn)) {
            return Need.WORK;
        }
        boolean late = resource.is(SEEN_LATE);
        boolean comeBack =
                gives().anyMatch(Code::returns) || resource.leases().stream().anyMatch(Lease::returned);
        if (late
                ? onlyLends()
                : getsNoNewElements() && (onlyLendsInFinally() || takesASecond() || (circulates() && comeBack))) {
            return Need.LEASE;
        }
        return comeBack && (late || getsNoNewElements()) ? Need.SIGNAL : Need.WORK;
    }

    /** Whether elements are mostly added by a call that asks for a resource: they are the requests that wait for one. */
    public boolean holdsBorrowers() {
        return resource.isQueue()
                && resource.leases().isEmpty()
                && resource.calls(GIVES)
                        .max(Comparator.comparingLong(Use.Call::samples))
                        .filter(add -> add.samples() >= STEADY_FLOW && Needs.suggests(code, Hint.LENDS, add.stack()))
                        .isPresent();
    }

    /** Whether it looks like a library's store of spare objects, on which nobody ever waits. */
    public boolean caches() {
        String own = new Frame(resource.className(), "", "").packageName();
        return !resource.is(POOL)
                && !holdsBorrowers()
                && resource.flows().total(NANOS_IDLE) == 0
                && resource.calls(GIVES)
                        .flatMap(call -> code.libraryCalls(call.stack()).stream()
                                .filter(frame -> !frame.packageName().equals(own))
                                .limit(1))
                        .anyMatch(frame -> Hint.CACHES.fits(Frame.simpleName(frame.className())));
    }

    /** By the bytecode: takers give back, and whatever else adds only fills it at the start. */
    boolean onlyLends() {
        return onlyLendsInFinally()
                || (gives().anyMatch(Code::returns)
                        && gives().allMatch(give -> give.returns()
                                || (give.calls() == 0 && !resource.hasSides())
                                || give.frame().isMain()
                                || give.frame().methodName().startsWith("<")));
    }

    private boolean onlyLendsInFinally() {
        return gives().anyMatch(give -> give.returns() && give.inFinally());
    }

    /** Whether most elements are taken by threads that put about as many back. */
    public boolean circulates() {
        Map<JvmThread, Long> given = new HashMap<>();
        resource.uses(GIVES).forEach(use -> given.put(use.thread(), use.count() + use.misses()));
        List<Use> takers = resource.uses(TAKES);
        long returned = takers.stream()
                .filter(use -> given.getOrDefault(use.thread(), 0L) * 2 >= use.count())
                .mapToLong(Use::count)
                .sum();
        return returned > 0
                && returned * 2 >= takers.stream().mapToLong(Use::count).sum();
    }

    /** Whether one thread takes a permit and another gives it back, as when each goes with a task. */
    public boolean travels() {
        if (!resource.is(PERMITS)) {
            return false;
        }
        return resource.flows().total(ARRIVALS) > 0
                ? !circulates()
                : gives().findAny().isPresent()
                        && resource.calls(TAKES)
                                .noneMatch(take -> gives().anyMatch(give ->
                                        !give.frame().isMain() && take.stack().isInside(give.frame())));
    }

    /** Whether a method on this stack gives one back, itself or in a lambda. */
    private boolean leadsToAGive(CallStack take) {
        return resource.is(SEEN_LATE) && gives().anyMatch(give -> give.isWrittenIn(take));
    }

    /** Those who do not take added no more than it held at one time. */
    private boolean getsNoNewElements() {
        Set<JvmThread> takers = resource.users(TAKES);
        Stream<Use> takersGives = resource.uses(GIVES).stream().filter(use -> takers.contains(use.thread()));
        long most = resource.flows().all().stream()
                .mapToLong(Flow::maxDepth)
                .reduce(Math.max(0, resource.capacity()), Math::max);
        return resource.flows().total(NANOS_FOR_ROOM) == 0
                && resource.flows().total(ARRIVALS)
                                - takersGives.mapToLong(Use::count).sum()
                        <= most;
    }

    /** A thread that took an element takes again, further down in the same call. Nobody does that with jobs. */
    private boolean takesASecond() {
        List<CallStack> takes = resource.stacks(TAKES).distinct().toList();
        return takes.stream()
                .anyMatch(first ->
                        takes.stream().anyMatch(second -> second.isDeeperThan(first) && first.precedes(second)));
    }

    /** The lines that give back. A call that both takes and gives back keeps nothing, and is left out. */
    private Stream<Code> gives() {
        Set<Frame> takes = resource.code(TAKES).stream().map(Code::frame).collect(Collectors.toSet());
        return resource.code(GIVES).stream().filter(give -> give.returns() || !takes.contains(give.frame()));
    }

    /** The application's lines that take one and use it, as opposed to a pool's own methods, which hand it on. */
    public List<Frame> takers() {
        List<Code> takes = resource.code(TAKES);
        Predicate<Code> givesBack = caller -> givesIn(caller.frame())
                .anyMatch(give -> give.returns() || !give.frame().isMain());
        Predicate<Frame> handsOn = take -> givesIn(take).findAny().isEmpty()
                && takes.stream()
                        .filter(caller -> take.methodName().equals(caller.op()))
                        .anyMatch(givesBack);
        Predicate<Frame> isUser = take -> code.owns(take) && !take.isMain() && !handsOn.test(take);
        List<String> inPool = takes.stream()
                .map(Code::frame)
                .filter(isUser.negate())
                .map(Frame::methodName)
                .toList();
        return takes.stream()
                .filter(take -> take.calls() == 0 || (take.op() != null && inPool.contains(take.op())))
                .map(Code::frame)
                .filter(isUser)
                .distinct()
                .toList();
    }

    /** Those whose methods do not give back in a finally block, or by a try with resources. */
    public List<Frame> unguardedTakers() {
        return takers().stream()
                .filter(taker -> givesIn(taker).noneMatch(Code::inFinally))
                .toList();
    }

    /**
     * The frame of a take that has the element: the innermost of the application outside its own pool's code. That code is
     * what hands elements on, by the bytecode, or else what different takers all pass through.
     */
    public Optional<Frame> taker(CallStack take) {
        List<Frame> takers = takers();
        List<Frame> own = take.frames().stream().filter(code::owns).toList();
        List<CallStack> all = Stream.concat(
                        resource.stacks(TAKES),
                        resource.leases().stream().map(Lease::stack).limit(64))
                .toList();
        return own.stream()
                .filter(frame -> takers.stream().anyMatch(frame::sameMethod))
                .findFirst()
                .or(() -> own.stream()
                        .filter(frame -> !all.stream().allMatch(stack -> stack.has(frame::equals)))
                        .findFirst()
                        .filter(frame -> !frame.methodName().startsWith("lambda$")))
                .or(() -> code.place(take));
    }

    private Stream<Code> givesIn(Frame method) {
        return gives().filter(give -> give.frame().sameMethod(method));
    }
}
