package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Anything that can be waited for.
 *
 * @param id 0 for one that is known only from a waiter's stack
 * @param capacity negative if unbounded or unknown; of a semaphore, the permits that it began with
 * @param creation where it was made; empty if unknown
 * @param code the lines that can use it, as bytecode shows
 *
 */
public record Resource(
        int id,
        Type type,
        String name,
        String className,
        long capacity,
        CallStack creation,
        Set<Trait> traits,
        Flows flows,
        Refusal refusal,
        List<Use> uses,
        List<Code> code,
        List<Lease> leases,
        List<TaskRun> tasks,
        List<Overdue> overdue,
        Contention contention) {

    /**
     * Where threads got in each other's way inside a queue. Each is empty if unknown.
     *
     * @param lockHeldIn the operation behind which others waited longest for its lock
     * @param casLostAt where most CASes were lost, such as {@code ConcurrentLinkedQueue.offer:368 NEXT}
     */
    public record Contention(String lockHeldIn, String casLostAt) {
        public static final Contention NONE = new Contention("", "");

        /** Whether the lock is held for an operation of the queue's that goes through its elements. */
        public boolean scans() {
            return !lockHeldIn.matches(
                    "((add|offer|put|poll|take|peek)(First|Last)?|push|pop|size|remainingCapacity|isEmpty)?");
        }
    }

    /** The JDK's primitives, from which libraries build their own. */
    public enum Type {
        QUEUE,
        /** A collection without locks of its own, such as an {@code ArrayDeque}. */
        COLLECTION,
        /** An executor, by its work queue. */
        POOL,
        /** A semaphore, as a queue of its permits. */
        PERMITS,
        MONITOR,
        LOCK,
        INITIALIZER,
        CONDITION,
        FUTURE,
        LATCH,
        BARRIER,
        JOIN,
        PIPE,
        PROCESS,
        TIMER,
        /** The other end of a socket, or a file. */
        PEER,
        /** The cores that the JVM may use. */
        CPU,
        COLLECTOR
    }

    /** What else is known of a resource. */
    public enum Trait {
        /** Its elements wait for their time. */
        SCHEDULED,
        /** It was in use before it was first seen. */
        SEEN_LATE,
        /** It stands for many short-lived ones. */
        FOLDED,
        /** Its flows have a depth and no counts. */
        DEPTH_ONLY,
        /** Its use was not counted, so its flows look as if nothing came or went. */
        UNCOUNTED,
        /** {@code size()} walks all of it. */
        LINEAR_SIZE,
        /** Its elements wait outside the JVM. They are heard of late, and taken in batches. */
        OUTSIDE,
        /** Its elements wait outside the JVM, and all its consumers failed before the facts begin. */
        ABANDONED,
        /** Another queue is built on it. */
        INNER,
        /** It does not hand out its oldest element first. */
        REORDERS,
        /** It is the future of one task, which is queued or running until that future is done. */
        ONE_TASK
    }

    /** One that is known only by its type and by where threads wait for it. */
    public static Resource unnamed(Type type, String name, String place) {
        return new Resource(
                0,
                type,
                name,
                place,
                -1,
                CallStack.UNKNOWN,
                Set.of(Trait.FOLDED),
                Flows.UNKNOWN,
                Refusal.NONE,
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                Contention.NONE);
    }

    public boolean is(Trait trait) {
        return traits.contains(trait);
    }

    public boolean isQueue() {
        return type == Type.QUEUE || type == Type.COLLECTION || type == Type.POOL;
    }

    /** Whether it has elements or permits, which some threads give and others take. */
    public boolean hasSides() {
        return isQueue() || type == Type.PERMITS;
    }

    public List<Use> uses(Use.Side side) {
        return uses.stream().filter(use -> use.side() == side).toList();
    }

    public Stream<Use.Call> calls(Use.Side side) {
        return uses.stream().filter(use -> use.side() == side).flatMap(use -> use.calls().stream());
    }

    public Stream<CallStack> stacks(Use.Side side) {
        return calls(side).map(Use.Call::stack);
    }

    /** The lines on that side, nearest first. Guesses count only if there is nothing better. */
    public List<Code> code(Use.Side side) {
        return code(side == Use.Side.TAKES ? "consumer" : hasSides() ? "producer" : "releaser");
    }

    public List<Code> code(String role) {
        return Code.inRole(code, role);
    }

    /** {@code "orders"}, with the quotation marks. */
    public String quoted() {
        return id == 0 ? name : '"' + name + '"';
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Resource that && id == that.id && type == that.type && className.equals(that.className);
    }

    @Override
    public int hashCode() {
        return id != 0 ? id : className.hashCode();
    }

    @Override
    public String toString() {
        return name;
    }

    public Set<JvmThread> users(Use.Side side) {
        return uses(side).stream().map(Use::thread).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    public boolean is(Type wanted) {
        return type == wanted;
    }
}
