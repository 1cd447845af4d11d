package dev.qtrace.viewer.model.facts;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Thrown;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What one thread's exceptions say, though it caught them. Most say nothing, since the thread went on with its work. One
 * after which it ended is its likely end, and one that it repeats while it completes nothing is a retry loop.
 */
record CaughtExceptions(Model model, OwnCode code, TracedThread traced, JvmThread thread) {
    /** A framework may take this long to clean up before it lets a failed thread end. */
    private static final long CLEAN_UP = 5 * Span.SECOND;

    /** Counts are read in ticks, so the last element before an exception can be counted this long after it. */
    private static final long SLACK = 250 * Span.MILLISECOND;

    private static final int FEWEST_RETRIES = 3;

    /** A thread that ends with one of these was told to, or has read all its input. */
    private static final List<String> ORDERLY = List.of("Interrupt", "Cancel", "EOF", "Closed", "Wakeup");

    private static final List<String> BACK_OFF = List.of("sleep", "pause", "backoff", "wait", "delay", "retry");

    /** The records of one exception from one line of the application, oldest first. */
    private record Series(String exception, List<CallStack> stacks, CallStack own, List<Thrown> records) {
        long start() {
            return records.get(0).start();
        }

        long end() {
            return records.get(records.size() - 1).end();
        }
    }

    /** The end of the thread, or of its pool's task, with the exception that came shortly before. */
    Optional<Exit> exit(List<Activity> activities) {
        Ending death = traced.death().orElse(null);
        Optional<Activity> idle = activities.stream()
                .reduce((earlier, later) -> later)
                .filter(last -> last.isOneCall() && last.stack().callsJdk("getTask"));
        if (death != null ? death.threw() : idle.isEmpty()) {
            return Optional.empty();
        }
        long end = death != null ? death.time() : idle.orElseThrow().span().start();
        return series().filter(series ->
                        series.start() >= end - CLEAN_UP && ORDERLY.stream().noneMatch(series.exception::contains))
                // A periodic task that catches an exception runs again, and a future tells of a failure itself.
                .filter(series -> !series.own.callsJdk("runAndReset")
                        && traced.taskFailures().stream().noneMatch(failure -> failure.time() >= series.start()))
                .filter(series -> traced.uses().stream().noneMatch(use -> wentOn(use, series)))
                .max(Comparator.comparingLong(Series::end))
                .map(series -> new Exit(
                        thread,
                        death != null ? end : series.end(),
                        death == null,
                        series.exception,
                        series.stacks,
                        false,
                        true));
    }

    /** Whether a method that the exception passed through used the queue afterwards. */
    private static boolean wentOn(QueueUse use, Series series) {
        return Stream.of(Role.PRODUCER, Role.CONSUMER)
                .filter(role -> use.is(role) && use.span(role).end() > series.start() + SLACK)
                .flatMap(role -> use.sites(role).stream())
                .flatMap(site -> site.stack().caller().stream())
                .anyMatch(series.own::isInside);
    }

    /** The activities, with a consumer's retry loop as one call at the line that throws. */
    List<Activity> withRetries(List<Activity> activities) {
        return series().flatMap(series -> retries(series, activities).stream())
                .max(Comparator.comparingLong(loop -> loop.span().duration()))
                .map(loop -> Stream.concat(
                                activities.stream().filter(other -> other.span().overlap(loop.span()) == 0),
                                Stream.of(loop))
                        .sorted(Comparator.comparingLong(
                                activity -> activity.span().end()))
                        .toList())
                .orElse(activities);
    }

    private Optional<Activity> retries(Series series, List<Activity> activities) {
        // Which coroutine took an element is not known, so none can be said to have taken nothing.
        List<QueueUse> inputs = traced.uses().stream()
                .filter(use -> use.is(Role.CONSUMER) && !traced.isCoroutine())
                .toList();
        // A Kafka client works its own queues with each try.
        boolean hasLag =
                inputs.stream().anyMatch(use -> use.queue().definition().outside());
        long lastTaken = inputs.stream()
                .filter(use -> use.queue().definition().outside() == hasLag)
                .mapToLong(QueueUse::lastTaken)
                .max()
                .orElse(0);
        long start = Math.max(Math.max(series.start(), lastTaken), model.span().start());
        long times = series.records.stream()
                .filter(record -> record.start() >= start - SLACK)
                .mapToLong(Thrown::count)
                .sum();
        if (times < FEWEST_RETRIES
                || series.end() - start < Span.SECOND / 2
                || inputs.stream().noneMatch(use -> use.queue().depth() > 0)) {
            return Optional.empty();
        }
        // The next record comes a second after the next try, and a back-off may double.
        long next = series.end() + Span.SECOND + SLACK + 4 * (series.end() - start) / times;
        Span span = new Span(
                start,
                next >= model.span().end() && traced.death().isEmpty()
                        ? model.span().end()
                        : series.end());
        long all = Activity.nanos(activities, span);
        List<Activity> inLoop = activities.stream()
                .filter(activity -> isInLoop(activity, series.own))
                .toList();
        if (Activity.nanos(inLoop, span) * 2 <= all) {
            return Optional.empty();
        }
        // A thread that never pauses may be getting on with one large element, so that is not held against it.
        boolean computes = inLoop.stream()
                .filter(activity -> activity.span().overlap(span) > 0)
                .allMatch(activity -> activity.doing() == Doing.CPU);
        String words = "the same " + Frame.simpleName(series.exception) + ", " + Figures.count(times, "time");
        return Optional.of(new Activity(
                thread,
                span,
                computes ? Activity.Extent.SAMPLE : Activity.Extent.CALL,
                Doing.RETRYING,
                series.own,
                code.place(series.own).orElse(null),
                null,
                null,
                words,
                -1,
                null,
                null));
    }

    /** Whether the thread is on its way to the exception or backs off, and is not at some other work of the application's. */
    private static boolean isInLoop(Activity activity, CallStack thrownAt) {
        Frame place = activity.place();
        return place == null
                || thrownAt.isInside(place)
                || BACK_OFF.stream().anyMatch(place.methodName().toLowerCase(Locale.ROOT)::contains);
    }

    /** A wrapper has a series of its own, under the name of its root cause, so that no try counts twice. */
    private Stream<Series> series() {
        Map<List<Object>, Series> all = new LinkedHashMap<>();
        for (Thrown record : thrown()) {
            List<CallStack> stacks = Ending.known(model.stack(record.causeStack()), model.stack(record.stack()));
            String exception = Objects.requireNonNullElse(record.cause(), record.exception());
            // The JDK throws for its own purposes as it links a lambda.
            stacks.stream()
                    .filter(stack -> code.isIn(stack)
                            && !stack.frames().get(0).className().startsWith("java.lang.invoke."))
                    .findFirst()
                    .ifPresent(own -> all.computeIfAbsent(
                                    List.of(record.exception(), exception, code.place(own)),
                                    unused -> new Series(exception, stacks, own, new ArrayList<>()))
                            .records
                            .add(record));
        }
        return all.values().stream();
    }

    /** The trace has a coroutine's exceptions under whichever thread ran it, so they are known by the method that receives. */
    private List<Thrown> thrown() {
        if (!traced.isCoroutine()) {
            return traced.isGroup() ? List.of() : traced.thrown();
        }
        List<Frame> loops = traced.uses().stream()
                .flatMap(use -> use.sites(Role.CONSUMER).stream())
                .flatMap(site -> code.place(site.stack()).stream())
                .toList();
        return model.threads().stream()
                .filter(unused -> !loops.isEmpty())
                .flatMap(other -> other.thrown().stream())
                .filter(record -> loops.stream().anyMatch(model.stack(record.stack())::isInside))
                .sorted(Comparator.comparingLong(Thrown::start))
                .toList();
    }
}
