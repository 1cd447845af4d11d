package dev.qtrace.viewer.diagnose.wording;

import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.GUESS;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.OWNER;
import static dev.qtrace.viewer.diagnose.graph.Provider.Evidence.SEEN;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.MOSTLY;
import static dev.qtrace.viewer.diagnose.norms.Thresholds.NOTICEABLE;
import static dev.qtrace.viewer.diagnose.roots.Root.End.MACHINE;
import static dev.qtrace.viewer.facts.Count.COMPLETIONS;
import static dev.qtrace.viewer.facts.Resource.Type.CPU;
import static dev.qtrace.viewer.facts.Resource.Type.PEER;
import static dev.qtrace.viewer.facts.Resource.Type.POOL;
import static dev.qtrace.viewer.facts.Use.Side.GIVES;
import static dev.qtrace.viewer.facts.Use.Side.TAKES;

import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.diagnose.demand.Lending;
import dev.qtrace.viewer.diagnose.demand.Node;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.graph.Provider;
import dev.qtrace.viewer.diagnose.roots.Cause;
import dev.qtrace.viewer.diagnose.roots.Root;
import dev.qtrace.viewer.diagnose.roots.Step;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Peer;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Names the line to look at, by how a chain ends. */
public record Culprits(OwnCode code) {

    /** {@code timed} is whether enough was seen to tell a share of the time. */
    Culprit of(Root root, boolean timed) {
        Resource last = root.lastResource();
        if (root.end() == MACHINE) {
            Predicate<Use.Call> then = call -> call.span().overlap(root.span()) > 0
                    || last.uses().size() > last.overdue().size() * MOSTLY;
            if (root.causes().isEmpty()) {
                return busiest("The collections were asked for by", last, GIVES, then);
            }
            Cause user = root.cause();
            return at(
                    Phrases.of("used", user.threads(), Figures.percent(user.share())), user.threads(), user.typical());
        }
        Culprit culprit = switch (root.end()) {
            case BUSY, MACHINE -> busy(root, timed);
            case UNEVEN -> busiest("The queue is chosen in", last, GIVES);
            case CYCLE -> closing(root);
            case ENDED -> ended(root);
            case UNKNOWN, RESTING -> unknown(root);
        };
        // A root in a library's code is reached through the last call of the application on the way.
        List<Step> path = root.path();
        for (int index = path.size() - 1;
                culprit.frame() == null && index >= (path.get(0).node().need() == Need.ROOM ? 1 : 0);
                index--) {
            Culprit waiting = waiting(path.get(index), libraryPart(culprit) + "The application waits for that in");
            culprit = waiting.frame() != null ? waiting : culprit;
        }
        return orCreator(culprit, last);
    }

    public Culprit at(String lead, List<JvmThread> threads, Activity activity) {
        return at(lead, threads, activity.stack(), doing(activity));
    }

    public Culprit at(String lead, List<JvmThread> threads, CallStack stack, @Nullable String doing) {
        return new Culprit(lead, threads, code.place(stack).orElse(null), stack, doing);
    }

    private Culprit busy(Root root, boolean timed) {
        Cause cause = root.cause();
        String share = Figures.percent(cause.share());
        if (root.symptom().isAtWork()) {
            String lead = timed ? share + " of that time went on" : "Most of that work was in";
            return at(lead, cause.threads(), cause.typical());
        }
        Step last = root.last();
        List<JvmThread> all = Provider.threads(root.atWork().stream());
        boolean direct = root.path().size() == 1;
        List<JvmThread> threads = direct && !all.isEmpty() ? all : cause.threads();
        String names = ThreadNames.of(threads);
        boolean one = threads.size() == 1 && !threads.get(0).isGroup();
        String whose = last.need() != Need.ROOM ? "that" : one ? "its" : "their";
        String time = timed ? " spent " + share + " of " + whose + " time in" : one ? " was in" : " were in";
        String probably = last.evidence().isSeen() ? "" : "probably ";
        String lead = switch (last.need()) {
            case ROOM ->
                !last.evidence().isSeen()
                        ? names + ", inferred from the code to take from it,"
                        : one ? "Its one consumer, " + names + "," : "Its consumers, " + names + ",";
            case LOCK -> "It was " + probably + "held by " + names + ", which";
            case LEASE -> "They were " + probably + "held by " + names + ", which";
            default -> "That was " + probably + "a wait for " + names + ", which";
        };
        return at(lead + time, cause.threads(), cause.typical());
    }

    /** The call that closes a cycle is the last to block. One that waits for room says more than one that waits for a lock. */
    private Culprit closing(Root root) {
        Activity wait = closingStep(root).longest().orElse(null);
        if (wait == null) {
            return Culprit.unknown(List.of());
        }
        List<JvmThread> threads = Activity.threads(root.cycleWaits());
        Resource resource = root.lastResource();
        Optional<CallStack> firstTake = resource.stacks(TAKES)
                .filter(take -> take.precedes(wait.stack()))
                .findFirst();
        if (Wording.kind(root) == Kind.POOL_EXHAUSTED && firstTake.isPresent()) {
            Predicate<Frame> parts =
                    frame -> wait.stack().isInside(frame) && !wait.stack().has(frame::equals);
            Frame taker = firstTake.get().innermost(parts.and(code::owns)).orElse(null);
            String lead = "Threads wait for a second while they have one, which they took in";
            return new Culprit(lead, threads, taker, firstTake.get(), null);
        }
        String lead = switch (Wording.kind(root)) {
            case POOL_STARVATION -> "The workers wait for queued tasks in";
            case POOL_EXHAUSTED -> "Threads that already have one wait for a second in";
            case CPU_STARVED -> "The carriers are pinned by threads that wait in";
            case LOST_SIGNAL -> "Both sides wait. One of them is in";
            default -> "The cycle is " + (root.isSeen() ? "" : "probably ") + "closed by " + wait.thread() + " in";
        };
        return at(lead, threads, wait);
    }

    Step closingStep(Root root) {
        Comparator<Activity> last = Comparator.comparingLong(wait -> wait.span().start());
        Comparator<Activity> order = Comparator.nullsFirst(
                last.thenComparingLong(wait -> -wait.thread().id()));
        Comparator<Step> telling = Comparator.comparing(
                        (Step step) -> step.longest().filter(Activity::isOwn).isPresent())
                .thenComparing(step -> !step.resource().is(CPU))
                .thenComparing(step -> step.need() == Need.ROOM)
                .thenComparing(step -> step.need() != Need.LOCK);
        return Collections.max(
                root.cycle(), telling.thenComparing(step -> step.longest().orElse(null), order));
    }

    /** Where the provider threw, else where it last was or should be. If unrelated classes could be it, nobody is accused. */
    private Culprit ended(Root root) {
        List<Provider> providers = root.providers();
        boolean threw = root.thrower().isPresent();
        List<JvmThread> threads = Provider.threads(providers.stream().filter(one -> one.threw() == threw));
        Optional<CallStack> thrown = root.thrower().map(Provider::exit).stream()
                .flatMap(exit -> exit.stacks().stream())
                .filter(code::isIn)
                .findFirst();
        if (thrown.isPresent()) {
            JvmThread thrower = root.thrower().map(Provider::exit).orElseThrow().thread();
            List<JvmThread> named = threads.isEmpty() && thrower != null ? List.of(thrower) : threads;
            return at("It threw in", named, thrown.get(), null);
        }
        List<Provider> placed =
                providers.stream().filter(one -> !one.call().isEmpty()).toList();
        Provider.Evidence best = placed.stream().map(Provider::evidence).reduce(GUESS, Provider.Evidence::stronger);
        Predicate<Provider> isOwn = one -> one.evidence() == best && code.isIn(one.call());
        List<Provider> own = placed.stream().filter(isOwn).toList();
        Stream<String> classes = own.stream()
                .flatMap(provider -> code.place(provider.call()).stream())
                .map(frame -> frame.className().replaceFirst("\\$.*", ""));
        if (own.isEmpty() || (!best.isSeen() && classes.distinct().count() > 1)) {
            return waiting(root.last(), "Who should end the wait is not known. This call only waits:");
        }
        CallStack call =
                heaviest(own, Provider::call, provider -> 1).orElseThrow().call();
        if (root.lastNeed() == Need.LEASE && best == OWNER) {
            Frame taker = new Lending(root.lastResource(), code).taker(call).orElse(null);
            return new Culprit(Phrases.of("leaked", threads, (long) own.size()), threads, taker, call, null);
        }
        String lead = best == SEEN ? "It was last seen to end such a wait in" : "The wait should be ended in";
        return at(lead, threads, call, null);
    }

    private Culprit unknown(Root root) {
        Step last = root.last();
        Resource resource = last.resource();
        if (last.need() == Need.LEASE) {
            List<Frame> unguarded = new Lending(resource, code).unguardedTakers();
            boolean still = last.longest()
                    .filter(wait -> wait.isOneCallOf(NOTICEABLE)
                            && resource.flows().sum(COMPLETIONS, wait.span().laterHalf()) == 0)
                    .isPresent();
            if (still && unguarded.stream().map(Frame::method).distinct().count() == 1) {
                return at(Phrases.of("unguarded"), List.of(), CallStack.of(unguarded.get(0)), null);
            }
            return last.waits().isEmpty()
                    ? busiest("Who has them is not known. They are asked for in", resource, TAKES)
                    : waiting(last, "Who has them is not known. This call only waits:");
        }
        if (last.need() == Need.LOCK && resource.isQueue()) {
            String op = resource.contention().lockHeldIn();
            String lead = op.isEmpty() ? "The busiest caller is" : "The lock was mostly held by the call in";
            Predicate<Use.Call> held = call -> op.isEmpty() || call.op().equals(op);
            return Stream.of(Use.Side.values())
                    .map(side -> busiest(lead, resource, side, held))
                    .filter(culprit -> culprit.frame() != null)
                    .findFirst()
                    .orElseGet(() -> waiting(last, "Who held the lock is not known. This call only waits:"));
        }
        if (last.need() == Need.ROOM
                && resource.isQueue()
                && (last.waits().isEmpty() || resource.flows().sum(COMPLETIONS, root.span()) > 0)) {
            if (new Lending(resource, code).holdsBorrowers()) {
                return busiest("These requests wait for a resource, and come from", resource, GIVES);
            }
            return resource.uses(TAKES).isEmpty()
                    ? busiest("No thread has taken from it. It is filled by", resource, GIVES)
                    : busiest("Its consumers were not seen at work on it. They take from it in", resource, TAKES);
        }
        String lead = "Who would end the wait is not known. This call only waits:";
        return waiting(last, resource.is(PEER) ? "They stand in" : lead);
    }

    /** The call in which most of a step's waiting was done. */
    Culprit waiting(Step step, String lead) {
        return heaviest(step.waits(), Activity::stack, wait -> wait.span().duration())
                .map(wait -> at(lead, Activity.threads(step.waits()), wait))
                .orElseGet(() -> Culprit.unknown(Activity.threads(step.waits())));
    }

    public Culprit busiest(String lead, Resource resource, Use.Side side) {
        return busiest(lead, resource, side, call -> true);
    }

    /** The call, among those that pass the test, that was made most often, whether or not it found the queue full or empty. */
    public Culprit busiest(String lead, Resource resource, Use.Side side, Predicate<Use.Call> wanted) {
        record Weighed(JvmThread thread, Use.Call call, double weight) {}
        List<Weighed> calls = new ArrayList<>();
        for (Use use : resource.uses(side)) {
            List<Use.Call> own = use.calls().stream().filter(wanted).toList();
            double samples = own.stream().mapToLong(Use.Call::samples).sum();
            double each = Math.max(1, (use.count() + use.misses()) / samples);
            own.forEach(call -> calls.add(new Weighed(use.thread(), call, each * call.samples())));
        }
        Weighed top = heaviest(calls, one -> one.call.stack(), Weighed::weight).orElse(null);
        if (top == null) {
            return Culprit.unknown(List.of());
        }
        calls.removeIf(other -> !code.method(other.call.stack()).equals(code.method(top.call.stack())));
        List<JvmThread> threads = calls.stream().map(Weighed::thread).distinct().toList();
        return at(lead, threads, top.call.stack(), Frame.simpleName(resource.className()) + "." + top.call.op());
    }

    /** For a culprit whose stack holds only libraries: the application's line that set the queue up. */
    public Culprit orCreator(Culprit culprit, Resource resource) {
        return culprit.frame() != null || !code.isIn(resource.creation())
                ? culprit
                : at(libraryPart(culprit) + "The queue was set up by", culprit.threads(), resource.creation(), null);
    }

    private static String libraryPart(Culprit culprit) {
        CallStack stack = culprit.stack();
        Optional<String> method =
                stack.caller().or(() -> stack.innermost(any -> true)).map(Frame::shortMethod);
        String doing =
                culprit.doing() == null || method.orElse("").equals(culprit.doing()) ? "" : ", " + culprit.doing();
        return method.map(name -> Phrases.of("library-part", culprit.lead(), name, doing))
                .orElse("");
    }

    /** The heaviest item of the application's method whose items weigh most. Items without a stack are passed over. */
    private <T> Optional<T> heaviest(List<T> items, Function<T, CallStack> stack, ToDoubleFunction<T> weight) {
        List<T> known =
                items.stream().filter(item -> !stack.apply(item).isEmpty()).toList();
        return Group.of(known, item -> code.method(stack.apply(item)), weight).stream()
                .max(Comparator.comparing(method -> code.isIn(stack.apply(method.first()))))
                .map(method -> Collections.max(method.items(), Comparator.comparingDouble(weight)));
    }

    /** For example {@code in network I/O (SocketInputStream.read)}. */
    public String doing(Activity activity) {
        Activity.Wait wait = activity.waitsFor();
        if (wait != null && wait.resource().hasSides()) {
            return "waiting for "
                    + new Node(wait.resource(), wait.resource().isQueue() ? wait.need() : Need.LEASE).words();
        }
        Frame own = code.place(activity.stack()).orElse(null);
        List<Frame> called = activity.stack().above(own);
        if (activity.doing() == Doing.RETRYING) {
            return activity.doing().words() + " " + activity.op();
        } else if (own == null || called.isEmpty()) {
            return activity.doing().words();
        }
        String callee = called.get(called.size() - 1).shortMethod();
        return activity.doing().words() + " (" + callee.substring(callee.lastIndexOf('$', callee.indexOf('.')) + 1)
                + ")";
    }

    /** Some waits as a link of a chain. */
    public ChainStep step(Node node, List<Activity> waits) {
        Resource resource = node.resource();
        CallStack stack = heaviest(waits, Activity::stack, wait -> wait.span().duration())
                .map(Activity::stack)
                .orElse(CallStack.UNKNOWN);
        List<JvmThread> threads = waits.isEmpty() && !resource.is(POOL)
                ? List.copyOf(resource.users(node.need() == Need.ROOM ? GIVES : TAKES))
                : Activity.threads(waits);
        String peer = Peer.calledBy(waits).map(one -> " with " + one.words()).orElse("");
        Map<JvmThread, Long> waited = new HashMap<>();
        waits.forEach(
                wait -> waited.merge(wait.thread(), wait.span().duration(), wait.isOneCall() ? Math::max : Long::sum));
        Frame frame = code.place(stack).or(stack::caller).orElse(null);
        long longest = waited.values().stream().reduce(0L, Math::max);
        return new ChainStep(
                threads, frame, stack, resource.id() == 0 ? null : resource, resource.name() + peer, longest);
    }
}
