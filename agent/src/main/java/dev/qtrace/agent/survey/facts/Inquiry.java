package dev.qtrace.agent.survey.facts;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One survey's questions and answers. The recorder fills in the questions and starts the thread; it reads the walk's
 * answers once {@link #walked} is set, and the rest once {@link #done} is.
 */
public final class Inquiry {
    /** Without a walk, only {@link #awaited} is answered. */
    public final boolean walks;

    /** Deep plain collections are to be found too, as after an attach, when they may have stopped growing. */
    public boolean seeksPlain;

    public final List<Subject> subjects = new ArrayList<>();

    /** What threads that wait for a future are parked on, to be looked for in the pools' queues. */
    public final List<Subject> awaited = new ArrayList<>();

    /** The methods in recorded stacks, by class. */
    public final Map<String, Set<String>> methodsSeen = new LinkedHashMap<>();

    /** Whether queues that nobody has asked about are of interest, as they are after an attach. */
    public boolean findsQueues;

    /** Queues that were not asked about, and that hold work or have a waiter. */
    public final List<Subject> found = new ArrayList<>();

    /** Whether the walk met a queue, be it empty, that a field of the application or a pool holds. */
    public boolean metQueue;

    /** The deepest plain collections that fields of the application hold. */
    public final List<Subject> plain = new ArrayList<>();

    public final List<WeakReference<Object>> processes = new ArrayList<>();
    public final List<Failure> failures = new ArrayList<>();
    /** The fields that are known to hold something: a subject that is not among their objects is not in them. */
    public final Set<String> settledFields = new HashSet<>();

    public int objects;
    public boolean complete;

    /** Why there was no walk, or no end to it. */
    public @Nullable String trouble;

    /** The CPU time that it took, or failing that the time. */
    public long cost;

    public volatile boolean walked;
    public volatile boolean done;
    public volatile boolean cancelled;

    public Inquiry(boolean walks) {
        this.walks = walks;
    }
}
