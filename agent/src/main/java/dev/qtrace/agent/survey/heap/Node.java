package dev.qtrace.agent.survey.heap;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An object that a walk has taken in, and the fields that hold it. It holds the object weakly, since the application may drop
 * a large structure and need its room while the walk goes on.
 */
final class Node extends WeakReference<Object> {
    /** Stands for an object that has been collected. It has no field, and is of no kind that the survey looks for. */
    static final Object GONE = new Object();

    private static final int MOST_HOLDERS = 48;

    /** The field whose quota pays for what lies below the object. */
    final Slot account;

    /** Where in an array the walk goes on. */
    int nextElement;

    // The first edge has no object of its own, since most nodes have no other.
    private final @Nullable Node holder;
    private final @Nullable Slot slot;
    private List<Edge> laterEdges = Collections.emptyList();

    Node(Object object, @Nullable Node holder, @Nullable Slot slot, Slot account) {
        super(object);
        this.holder = holder;
        this.slot = slot;
        this.account = account;
    }

    Object object() {
        Object object = get();
        return object == null ? GONE : object;
    }

    /** Whether the first field in which it was seen is no name for it. */
    boolean isNameless() {
        return slot != null && (slot.synthetic || slot.isOf(Thread.class));
    }

    /** Notes one more holder, and returns whether it did. Many objects with the same field count as a few. */
    boolean addEdge(@Nullable Node other, @Nullable Slot field) {
        int alike = 0;
        for (Edge edge : laterEdges) {
            alike += edge.slot == field ? 1 : 0;
        }
        laterEdges = laterEdges.isEmpty() ? new ArrayList<>(2) : laterEdges;
        return alike < 3 && laterEdges.size() < MOST_HOLDERS && laterEdges.add(new Edge(other, field));
    }

    /** Those that hold it, the nearest to a root first. */
    List<Edge> edges() {
        List<Edge> all = new ArrayList<>(laterEdges);
        all.add(0, new Edge(holder, slot));
        return all;
    }

    /** A field and the object that has it. A static field has no holder, an array's element no slot, and a root neither. */
    static class Edge {
        final @Nullable Node holder;
        final @Nullable Slot slot;

        Edge(@Nullable Node holder, @Nullable Slot slot) {
            this.holder = holder;
            this.slot = slot;
        }
    }
}
