package dev.qtrace.viewer.diagnose.graph;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who can end a wait: a thread, a pool in which the awaited task is queued, or a line of code that no thread is known to be in.
 *
 * @param call where it ends the wait, or for a lease where it took it; empty if unknown
 * @param during when it was a provider
 * @param serves whether an activity of the thread is on the way to ending the wait
 * @param exit how the thread or its task ended, if that is known
 */
public record Provider(
        Evidence evidence,
        @Nullable JvmThread thread,
        @Nullable Resource pool,
        CallStack call,
        Span during,
        Predicate<Activity> serves,
        @Nullable Exit exit) {
    static final Span ALWAYS = new Span(-Long.MAX_VALUE / 2, Long.MAX_VALUE / 2);

    /** A shutdown hook, a child process or the clock, none of which can be followed. */
    static final Provider OUTSIDE =
            new Provider(Evidence.OUTSIDE, null, null, CallStack.UNKNOWN, ALWAYS, activity -> false, null);

    /** How a provider is known, strongest first. */
    public enum Evidence {
        OUTSIDE,
        /** The resource's own field names it, or it was seen to take what it has not given back. */
        OWNER,
        /** It was seen to use the resource, or to wake its waiters. */
        SEEN,
        BYTECODE,
        /** It is only in the same code as the waiter. */
        GUESS;

        public Evidence stronger(Evidence other) {
            return compareTo(other) <= 0 ? this : other;
        }

        public boolean isSeen() {
            return compareTo(SEEN) <= 0;
        }
    }

    static Provider of(Evidence evidence, JvmThread thread, CallStack call, Predicate<Activity> serves) {
        return new Provider(evidence, thread, null, call, ALWAYS, serves, null);
    }

    /** One for each of the threads, whose calls are not known. */
    static List<Provider> each(Evidence evidence, Stream<JvmThread> threads, Predicate<Activity> serves) {
        return threads.distinct()
                .map(thread -> of(evidence, thread, CallStack.UNKNOWN, serves))
                .toList();
    }

    static Provider of(Evidence evidence, Resource pool) {
        return new Provider(evidence, null, pool, CallStack.UNKNOWN, ALWAYS, activity -> false, null);
    }

    static Provider of(Frame line, @Nullable Exit exit) {
        return new Provider(Evidence.BYTECODE, null, null, CallStack.of(line), ALWAYS, activity -> false, exit);
    }

    static Provider of(Evidence evidence, Exit task) {
        return new Provider(evidence, null, null, CallStack.UNKNOWN, ALWAYS, activity -> false, task);
    }

    /** The same, of which nothing that it does now will end the wait. */
    Provider away() {
        return new Provider(evidence, thread, pool, call, during, activity -> false, exit);
    }

    public boolean threw() {
        return exit != null && exit.threw();
    }

    /** Far in the future if it has not exited. */
    public long exitTime() {
        return exit == null ? ALWAYS.end() : exit.time();
    }

    public List<Activity> activities(Facts facts, Span span) {
        return thread == null ? List.of() : facts.activities(thread, span);
    }

    /** What its thread did in {@code span} on the way to ending the wait. */
    public Stream<Activity> serving(Facts facts, Span span) {
        return activities(facts, span).stream().filter(serves);
    }

    public static List<JvmThread> threads(Stream<Provider> providers) {
        return providers
                .flatMap(one -> Stream.ofNullable(one.thread))
                .distinct()
                .toList();
    }

    public boolean isAway(Facts facts, Span span) {
        return serving(facts, span).findAny().isEmpty();
    }
}
