package dev.qtrace.viewer.diagnose.blame;

import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.signs.Thresholds;
import dev.qtrace.viewer.diagnose.signs.Usage;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.names.Figures;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A producer or consumer that has left a queue: its thread ended, or the task that used the queue did.
 *
 * @param ending null for a task that returned, which shows only as its thread being idle in its pool
 */
public record Departure(QueueUse link, Role role, @Nullable Ending ending) {

    /** Whether it had left by {@code time}, given that its side of the queue last moved at {@code lastMove}. */
    public static Optional<Departure> of(Model model, QueueUse link, Role role, long lastMove, long time) {
        TracedThread thread = link.thread();
        boolean worker = link.is(Role.CONSUMER) && link.queue().definition().pool() != null;
        long lastUse = link.span(role).end() <= time ? link.span(role).end() : lastMove;
        Optional<Ending> ending = thread.taskFailures().stream()
                .filter(failure -> !(worker && role == Role.CONSUMER))
                .filter(failure -> failure.time() >= lastUse - Thresholds.CLOCK_SLACK && failure.time() <= time)
                .filter(failure -> endedItsLoop(model, link, role, failure))
                .findFirst()
                .or(() -> thread.death().filter(death -> death.time() <= time));
        if (ending.isPresent()) {
            return Optional.of(new Departure(link, role, ending.get()));
        }
        return Usage.idleOn(model, thread, time)
                .filter(pool -> !pool.equals(link.queue()))
                .map(pool -> new Departure(link, role, null));
    }

    /** A task that fails inside a library's loop leaves that loop running, and a later task's failure is not this one's. */
    private static boolean endedItsLoop(Model model, QueueUse link, Role role, Ending failure) {
        return link.lastSite(role)
                .map(site -> site.stack().isEmpty()
                        || failure.stacks().isEmpty()
                        || (Usage.isLibraryLoop(model, site.stack())
                                ? site.stack().has(frame -> frame.className().endsWith("FutureTask"))
                                : failure.stacks().stream()
                                        .anyMatch(stack -> Usage.shareACall(model, site.stack(), stack))))
                .orElse(true);
    }

    public TracedThread thread() {
        return link.thread();
    }

    public boolean threw() {
        return ending != null && ending.threw();
    }

    public long time() {
        return ending != null ? ending.time() : link.span(role).end();
    }

    /** The one to tell of: the last that threw, or else the last. */
    public static Departure mostTelling(List<Departure> departures) {
        return Collections.max(
                departures, Comparator.comparing(Departure::threw).thenComparingLong(Departure::time));
    }

    public String describe() {
        if (ending != null) {
            return describe(ending);
        }
        return "The task on " + thread().name() + " returned after " + Figures.moment(time())
                + ", and that thread is idle.";
    }

    public static String describe(Ending ending) {
        if (ending.time() == Ending.BEFORE_ATTACH) {
            return "A Future still holds the " + ending.exception() + " that ended its task.";
        }
        String name = ending.thread().name();
        String when = " at " + Figures.moment(ending.time());
        if (!ending.threw()) {
            return name + " ended" + when + " without an exception.";
        }
        return ending.task()
                ? "The task on " + name + " threw " + ending.exception() + when
                        + ". Its Future swallowed that, and the thread lives on."
                : name + " died" + when + " of " + ending.exception() + ".";
    }

    /** Where it threw, else where it last used the queue. */
    public Culprit culprit(Model model, List<TracedThread> threads) {
        Blame blame = new Blame(model);
        Optional<Culprit> thrown = Optional.ofNullable(ending).flatMap(known -> thrownAt(model, known, threads));
        Optional<Culprit> last = link.lastSite(role)
                .map(site -> blame.stack(
                        "It last used the queue in", threads, site.stack(), Blame.call(link.queue(), site.op())));
        return thrown.filter(culprit -> culprit.frame() != null)
                .or(() -> last.filter(culprit -> culprit.frame() != null))
                .orElseGet(() ->
                        blame.orCreator(thrown.or(() -> last).orElseGet(() -> Culprit.unknown(threads)), link.queue()));
    }

    public static Optional<Culprit> thrownAt(Model model, Ending ending, List<TracedThread> threads) {
        return ending.stacks().stream()
                .filter(stack -> model.application().innermost(stack).isPresent())
                .findFirst()
                .or(() -> ending.stacks().stream().findFirst())
                .map(stack -> new Blame(model).stack("It threw in", threads, stack, null));
    }

    /**
     * For a queue that never had a thread on one side: the only failure in the application's code, if there was just one
     * kind, of a thread that is not on the other side.
     */
    public static Optional<Ending> beforeFirstUse(Model model, TracedQueue queue, long time) {
        List<Ending> failures = model.threads().stream()
                .filter(thread -> queue.use(thread) == null)
                .flatMap(thread -> Stream.concat(thread.death().stream(), thread.taskFailures().stream()))
                .filter(ending ->
                        ending.threw() && ending.time() >= queue.definition().time() && ending.time() <= time)
                .filter(ending ->
                        thrownAt(model, ending, List.of()).map(Culprit::frame).isPresent())
                .toList();
        long places = failures.stream()
                .map(ending -> thrownAt(model, ending, List.of()).map(Culprit::frame))
                .distinct()
                .count();
        return places == 1
                        && !queue.definition().partial()
                        && !queue.definition().inferred()
                ? Optional.of(failures.get(0))
                : Optional.empty();
    }
}
