package dev.qtrace.viewer.diagnose.blame;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.graph.Chain;
import dev.qtrace.viewer.diagnose.signs.Purpose;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.names.ThreadNames;
import dev.qtrace.viewer.model.series.Totals;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.CallSite;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes culprits out of samples, waits and call sites. */
public final class Blame {
    private final Model model;

    public Blame(Model model) {
        this.model = model;
    }

    public Culprit stack(String lead, List<TracedThread> threads, CallStack stack, @Nullable String doing) {
        return new Culprit(lead, threads, model.application().innermost(stack).orElse(null), stack, doing);
    }

    public Culprit entry(String lead, Profile.Entry entry) {
        return stack(lead, entry.threads(), entry.typical().stack(), doing(entry.typical()));
    }

    /** The call in which most of the waiting was done. */
    public Culprit waits(List<Waiting> waits) {
        List<TracedThread> threads =
                waits.stream().map(Waiting::thread).distinct().toList();
        return heaviest(waits, Waiting::stack, wait -> wait.span().duration())
                .map(wait -> stack(
                        ThreadNames.of(threads) + " waited in", threads, wait.stack(), call(wait.queue(), wait.op())))
                .orElseGet(() -> Culprit.unknown(threads));
    }

    /** The call site, among those that pass the test, that did most of the work that {@code count} counts. */
    public Optional<Culprit> busiestSite(
            String lead, TracedQueue queue, ToLongFunction<Totals> count, Predicate<CallSite> wanted) {
        record Call(QueueUse link, CallSite site, double weight) {}
        List<Call> calls = new ArrayList<>();
        for (QueueUse link : queue.uses()) {
            List<CallSite> sites = Stream.of(Role.values())
                    .flatMap(role -> link.sites(role).stream())
                    .filter(wanted)
                    .toList();
            double samples = sites.stream().mapToLong(CallSite::samples).sum();
            sites.forEach(site ->
                    calls.add(new Call(link, site, count.applyAsLong(link.totals()) * site.samples() / samples)));
        }
        return heaviest(calls, call -> call.site().stack(), Call::weight).map(busiest -> {
            String method = methodOf(busiest.site().stack());
            List<TracedThread> threads = calls.stream()
                    .filter(call -> methodOf(call.site().stack()).equals(method))
                    .map(call -> call.link().thread())
                    .distinct()
                    .toList();
            return stack(
                    lead,
                    threads,
                    busiest.site().stack(),
                    call(queue, busiest.site().op()));
        });
    }

    /** For a culprit whose stack holds only libraries: the application's line that set the queue up. */
    public Culprit orCreator(Culprit culprit, TracedQueue queue) {
        if (culprit.frame() != null
                || model.application().innermost(queue.creation()).isEmpty()) {
            return culprit;
        }
        String where = culprit.stack()
                .innermost(frame -> !frame.isJdk())
                .or(() -> culprit.stack().innermost(frame -> true))
                .map(frame -> culprit.lead() + " " + frame.shortMethod()
                        + (culprit.doing() == null || frame.shortMethod().equals(culprit.doing())
                                ? ""
                                : ", " + culprit.doing())
                        + ". None of that is the application's code. ")
                .orElse("");
        return stack(where + "The queue was set up by", culprit.threads(), queue.creation(), null);
    }

    /** The heaviest item of the application's method whose items weigh most. Items without a stack are passed over. */
    public <T> Optional<T> heaviest(List<T> items, Function<T, CallStack> stack, ToDoubleFunction<T> weight) {
        Map<String, List<T>> byMethod = items.stream()
                .filter(item -> !stack.apply(item).isEmpty())
                .collect(Collectors.groupingBy(
                        item -> methodOf(stack.apply(item)), LinkedHashMap::new, Collectors.toList()));
        return byMethod.values().stream()
                .max(Comparator.comparingDouble(
                        group -> group.stream().mapToDouble(weight).sum()))
                .flatMap(group -> group.stream().max(Comparator.comparingDouble(weight)));
    }

    private String methodOf(CallStack stack) {
        return model.application().innermost(stack).map(Frame::method).orElse("");
    }

    public static @Nullable String call(TracedQueue queue, @Nullable String op) {
        return op == null ? null : Frame.simpleName(queue.className()) + "." + op;
    }

    /** For example {@code in network I/O (SocketInputStream.read)}. */
    public String doing(Sighting seen) {
        TracedQueue queue = seen.queue();
        if (queue != null && seen.reason() != null) {
            return waitingOn(queue, seen.reason());
        }
        Frame own = model.application().innermost(seen.stack()).orElse(null);
        List<Frame> called = seen.stack().above(own);
        if (own == null || called.isEmpty()) {
            return seen.doing().words();
        }
        String callee = called.get(called.size() - 1).shortMethod();
        return seen.doing().words() + " (" + callee.substring(callee.lastIndexOf('$', callee.indexOf('.')) + 1) + ")";
    }

    /** A hop as a step of a finding's chain. */
    public ChainStep step(Chain.Hop hop) {
        Optional<CallStack> stack =
                heaviest(hop.waits(), Sighting::stack, Sighting::weight).map(Sighting::stack);
        if (hop.waits().isEmpty()
                && hop.on() instanceof TracedQueue queue
                && queue.definition().pool() == null) {
            List<TracedThread> producers = queue.threads(hop.purpose() == Purpose.ROOM ? Role.PRODUCER : Role.CONSUMER);
            return new ChainStep(producers, null, queue, queue.name(), 0);
        }
        return step(
                hop.threads(),
                stack.orElse(CallStack.UNKNOWN),
                hop.on(),
                hop.longest().map(Sighting::weight).orElse(0L));
    }

    public ChainStep step(List<TracedThread> threads, CallStack stack, Blocker on, long waitNanos) {
        Frame frame = model.application()
                .innermost(stack)
                .or(() -> stack.innermost(other -> !other.isJdk()))
                .orElse(null);
        return new ChainStep(threads, frame, on, on.name(), waitNanos);
    }

    public static String waitingOn(TracedQueue queue, Reason reason) {
        if (queue.isSemaphore()) {
            return "waiting for a permit of " + quoted(queue);
        }
        return switch (reason) {
                    case FULL -> "waiting for room in ";
                    case EMPTY, DELAY -> "waiting for an element from ";
                    case LOCK -> "waiting for the lock of ";
                }
                + quoted(queue);
    }

    public static String quoted(Blocker queue) {
        return "\"" + queue.name() + "\"";
    }
}
