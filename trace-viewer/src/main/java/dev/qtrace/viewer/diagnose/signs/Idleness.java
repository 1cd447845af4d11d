package dev.qtrace.viewer.diagnose.signs;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.Profile;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Code;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.Doing;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Reason;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Idle is not stuck: tells the waits that hold nothing up from those of a thread that carries work. */
public final class Idleness {
    private static final Pattern LIFECYCLE = Pattern.compile(
            "(?i).*(shut_?down|terminat|stop|exit|close|keep_?alive|forever|quit|daemon|lifecycle|destroy|halt|interrupt).*");
    private static final Pattern TASK_RUNNER =
            Pattern.compile("runWorker|doExec|mainLoop|runTask|runJob|runAllTasks|safeExecute");
    private static final Pattern LISTENING = Pattern.compile("(impl)?[aA]ccept\\w*|(do)?[sS]elect\\w*|epollWait\\w*");
    private static final Pattern PAUSE = Pattern.compile("(?i).*(sleep|pause|nap|delay).*");
    private static final Pattern RATE = Pattern.compile("(?i).*(rate_?limit|throttl|pacer|token_?bucket).*");

    private Idleness() {}

    /** It is inside a pool's task. A loop that a pool runs for good looks the same, so the purpose must agree. */
    public static boolean isInTask(Sighting seen) {
        return seen.thread().isVirtual()
                || seen.stack()
                        .has(frame -> TASK_RUNNER.matcher(frame.methodName()).matches());
    }

    /** A wait for the program's end: by the names on the way to it, or because only a shutdown releases it. */
    public static boolean awaitsShutdown(Model model, TracedBlocker blocker, Sighting seen) {
        Frame own = model.application().innermost(seen.stack()).orElse(null);
        List<Code> releasers = blocker.code("releaser").stream()
                .filter(code -> code.calls() == 0)
                .toList();
        boolean ofServer = seen.stack().above(own).stream()
                .anyMatch(frame -> !frame.isJdk()
                        && (frame.methodName().matches("(?i).*(shut_?down|terminat|stop|exit).*")
                                || (isInMain(own) && frame.methodName().matches("join|await|sync|block\\w*"))));
        return !isInTask(seen)
                && (ofServer
                        || (own != null
                                && own.methodName().matches("(?i).*(await|wait|block|run|until|keep).*")
                                && LIFECYCLE.matcher(own.methodName()).matches())
                        || LIFECYCLE.matcher(fieldOf(blocker)).matches()
                        || seen.thread().equals(seen.owner())

                        // Most classes also wake their waiters when they are closed.
                        || (isInMain(own)
                                ? releasers.stream().anyMatch(Idleness::shutsDown)
                                : !releasers.isEmpty() && releasers.stream().allMatch(Idleness::shutsDown))
                        || (isInMain(own)
                                && (blocker.kind().equals("join")
                                        || (releasers.isEmpty()
                                                && blocker.releases().isEmpty()
                                                && !blocker.kind().matches("future|process|barrier")))));
    }

    public static boolean shutsDown(Code code) {
        return code.onExit() || LIFECYCLE.matcher(code.frame().methodName()).matches();
    }

    private static String fieldOf(TracedBlocker blocker) {
        String path = Objects.toString(blocker.definition().path(), "");
        return path.substring(path.lastIndexOf('.') + 1);
    }

    public static boolean isInMain(@Nullable Frame own) {
        return own != null && own.methodName().equals("main");
    }

    /** No thread runs, awaits input or has a task scheduled, so no request or timer will call the application again. */
    public static boolean nothingCanHappen(Model model) {
        Span end = model.span().last(Thresholds.SUSTAINED);
        return model.threads().stream()
                .flatMap(thread -> thread.whereabouts(end).stream())
                .allMatch(seen -> seen.standing() != null
                        && seen.reason() != Reason.DELAY
                        && (seen.doing().needsAnotherThread() || seen.doing() == Doing.SLEEP)
                        && !seen.stack().has(frame -> frame.className().equals("java.util.TimerThread")));
    }

    /** It waits for a connection or an event from outside. */
    public static boolean listens(Sighting seen) {
        return seen.doing() == Doing.NETWORK
                && seen.stack()
                        .has(frame -> frame.isJdk()
                                && LISTENING.matcher(frame.methodName()).matches());
    }

    /** It sleeps in the body of one of these methods, or in a helper that does nothing else, not in work that they call. */
    public static boolean pausesIn(Sighting seen, Predicate<Frame> loop) {
        return seen.doing() == Doing.SLEEP
                && seen.stack()
                        .innermost(frame -> !frame.isJdk()
                                && !PAUSE.matcher(frame.methodName()).matches())
                        .filter(loop)
                        .isPresent();
    }

    /** It sleeps in a rate limiter, which makes others wait by design. */
    public static boolean paces(Sighting seen) {
        return pausesIn(seen, frame -> RATE.matcher(frame.shortMethod()).matches());
    }

    /** Permits or wake-ups come at a set rate: from a periodic task, or from a thread that only sleeps and releases. */
    public static boolean isRefilled(Stream<CallStack> releases, List<Sighting> releasers) {
        List<CallStack> stacks = releases.filter(stack -> !stack.isEmpty()).toList();
        if (stacks.isEmpty()) {
            return false;
        }
        if (stacks.stream()
                .allMatch(stack ->
                        stack.has(frame -> frame.isJdk() && frame.methodName().matches("runAndReset|mainLoop")))) {
            return true;
        }
        return releasers.stream().map(Sighting::thread).distinct().count() == 1
                && releasers.get(0).thread().uses().stream().noneMatch(use -> use.is(Role.CONSUMER))
                && releasers.stream()
                        .filter(seen -> seen.doing() != Doing.CPU)
                        .allMatch(seen ->
                                pausesIn(seen, frame -> stacks.stream().allMatch(stack -> stack.isInside(frame))));
    }

    /**
     * A stock that is filled ahead of time, such as ids or tokens. Its producers make each element from nothing, so they
     * carry no work, and its consumers come for one now and then, from a call that is soon over.
     */
    public static boolean isStock(
            Model model, List<Sighting> producers, List<Sighting> consumers, List<Frame> takers, boolean filledFirst) {
        boolean makesThem = !producers.isEmpty()
                && producers.stream()
                        .allMatch(seen -> seen.doing() == Doing.CPU
                                || seen.doing() == Doing.QUEUE
                                || seen.doing() == Doing.SIGNAL)
                && producers.stream()
                        .map(Sighting::thread)
                        .distinct()
                        .allMatch(thread -> !thread.name().equals("main")
                                && thread.uses().stream()
                                        .noneMatch(use -> use.totals().dequeued() > 1));
        Profile profile = Profile.of(consumers, model.application());
        if (!makesThem
                || takers.isEmpty()
                || profile.isEmpty()
                || profile.share(seen -> takers.stream().anyMatch(seen.stack()::isInside)) >= Thresholds.HELD_BACK) {
            return false;
        }
        return filledFirst
                || profile.share(seen ->
                                Usage.isIdleInPool(seen) || pausesIn(seen, frame -> leadsToATake(seen.thread(), frame)))
                        >= Thresholds.STARVED;
    }

    private static boolean leadsToATake(TracedThread thread, Frame loop) {
        return thread.uses().stream()
                .flatMap(use -> use.sites(Role.CONSUMER).stream())
                .anyMatch(site -> site.stack().isInside(loop));
    }
}
