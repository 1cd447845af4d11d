package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What one thread did from one time to another.
 *
 * @param place the innermost frame of the application; null in a library's own loop
 * @param waitsFor null unless it waited for another thread
 * @param inside the queue in whose method {@code op} it was
 * @param cpu its share of one core; negative if unknown
 * @param task the class of the task that it last took from a work queue
 * @param peer the other end of the socket in which it waited long; null if unknown
 */
public record Activity(
        JvmThread thread,
        Span span,
        Extent extent,
        Doing doing,
        CallStack stack,
        @Nullable Frame place,
        @Nullable Wait waitsFor,
        @Nullable Resource inside,
        @Nullable String op,
        double cpu,
        @Nullable String task,
        @Nullable Peer peer) {

    /** How much of the activity was seen. */
    public enum Extent {
        /** One moment, which stands for the span. */
        SAMPLE,
        /** One call, from its start to its end or to the end of the facts. */
        CALL,
        /** One call that had begun at some time before the span. */
        EARLIER_CALL
    }

    /**
     * What a thread waits for.
     *
     * @param need as far as the JDK's primitive tells: a connection pool's empty queue gives {@link Need#WORK}
     * @param owner the thread that holds the lock, runs the task or is joined
     * @param queuedIn the pool in which the awaited task is queued
     */
    public record Wait(
            Resource resource,
            Need need,
            Manner manner,
            @Nullable JvmThread owner,
            @Nullable Resource queuedIn) {}

    /** How a thread waits. */
    public enum Manner {
        FOR_GOOD,
        WITH_TIMEOUT,
        SPINNING
    }

    public boolean isOneCall() {
        return extent != Extent.SAMPLE;
    }

    public @Nullable Resource resource() {
        return waitsFor == null ? null : waitsFor.resource;
    }

    public boolean waitsOn(Resource resource) {
        return resource.equals(resource());
    }

    public @Nullable JvmThread owner() {
        return waitsFor == null ? null : waitsFor.owner;
    }

    public boolean isTimed() {
        return waitsFor != null && waitsFor.manner == Manner.WITH_TIMEOUT;
    }

    /** Whether it waits with a timeout on one lasting object that has never been released. */
    public boolean pollsAFlag() {
        Resource flag = isTimed() ? resource() : null;
        return flag != null && !flag.is(Resource.Trait.FOLDED) && flag.uses().isEmpty();
    }

    public boolean spinsOn(Resource resource) {
        return waitsFor != null && waitsFor.manner == Manner.SPINNING && waitsOn(resource);
    }

    public boolean isInIo() {
        return doing == Doing.NETWORK || doing == Doing.FILE;
    }

    /** Whether it waits for a connection or an event from outside the JVM. */
    public boolean listens() {
        return accepts()
                || (doing == Doing.NETWORK
                        && (stack.callsJdk("select", "doSelect") || stack.has(Doing::isNativeSelect)));
    }

    /** Whether it waits for a connection. A stream's {@code Consumer.accept} is no such wait. */
    public boolean accepts() {
        return doing == Doing.NETWORK
                && stack.has(frame -> frame.isJdk() && frame.method().matches(".*(Socket\\w*|Net)\\.accept0?"));
    }

    /** The same, as one of several looks at a thread that stayed in one place for {@code whole}. */
    public Activity over(Span whole, Extent seen) {
        return new Activity(thread, whole, seen, doing, stack, place, waitsFor, inside, op, cpu, task, peer);
    }

    /** The time that some activities spent within {@code span}, summed over their threads. */
    public static long nanos(Collection<Activity> activities, Span span) {
        return activities.stream()
                .mapToLong(activity -> activity.span.overlap(span))
                .sum();
    }

    public static List<JvmThread> threads(Collection<Activity> activities) {
        return activities.stream().map(Activity::thread).distinct().toList();
    }

    /** Whether the thread has a task in hand: a pool or a framework has called the code that it is in. */
    public boolean isInTask(OwnCode code) {
        return thread.virtual() || stack.callsJdk("runWorker", "doExec", "mainLoop") || isCalledByFramework(code);
    }

    /** Whether it is in the application's code, in a thread that a library runs. */
    public boolean isCalledByFramework(OwnCode code) {
        List<Frame> frames = stack.outsideJdk();
        return isOwn() && !code.owns(frames.get(frames.size() - 1)) && !isOfMain();
    }

    public boolean isOfMain() {
        return stack.has(Frame::isMain);
    }

    /** Whether it is in the application's code. */
    public boolean isOwn() {
        return place != null;
    }

    /** Whether it is one call that has lasted this long. */
    public boolean isOneCallOf(long nanos) {
        return isOneCall() && span.duration() >= nanos;
    }

    public static Optional<Activity> longest(Collection<Activity> activities) {
        return activities.stream().max(Comparator.comparingLong(activity -> activity.span.duration()));
    }
}
