package dev.qtrace.agent.survey.facts;

import dev.qtrace.agent.record.jvm.Frames;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A queue or blocker that a survey is asked about or has found. It holds its object weakly. */
public final class Subject {
    /** Any traced queue, semaphores included. The other kinds are those of the {@code blocker} record. */
    public static final String QUEUE = "queue";

    /** What a thread that is blocked inside a queue's method waits on. Its class is the queue's. */
    public static final String INSIDE_QUEUE = "inside";

    public final String kind;
    public final String className;
    private WeakReference<@Nullable Object> object;

    /** For a monitor whose object is unknown: its class and identity hash. */
    public @Nullable String monitorClass;

    public int monitorHash;

    /** Stacks of threads that wait on it. */
    public final List<Frames> waits = new ArrayList<>(0);

    public @Nullable Frames creation;
    public boolean wantsRoles;

    /** The class of the executor whose queue it is. */
    public @Nullable String pool;

    // What the walk adds.
    /** The depth of a queue that it has found. */
    public int depth;

    public @Nullable FieldPath path;

    /** The executor whose queue it has turned out to be. */
    public WeakReference<@Nullable Object> executor = new WeakReference<>(null);

    /** All fields that hold it or a wrapper of it, as {@code full.Owner.field}, with {@code []} for a collection. */
    public final Set<String> fields = new HashSet<>(0);

    /** The queue that it is a part of, or in which its task sits. */
    public @Nullable Subject queue;

    // What the reading of bytecode adds.
    public List<Role> roles = Collections.emptyList();

    /** The field that the waiting line uses. */
    public @Nullable FieldPath pathInCode;

    public Subject(String kind, String className, @Nullable Object object) {
        this.kind = kind;
        this.className = className;
        this.object = new WeakReference<>(object);
    }

    public @Nullable Object object() {
        return object.get();
    }

    public void adopt(Object found) {
        object = new WeakReference<>(found);
    }
}
