package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.survey.facts.Lists;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a walk has taken in, numbered in that order, and the fields that hold them. It holds each
 * object weakly, since the application may drop a large structure and need its room while the walk goes on. The rest is
 * arrays and not linked nodes, which a collector would take long to copy.
 *
 * <p>Objects are looked up by address. An identity hash would be written into each object's header, and before Java 15
 * can stop the JVM to revoke a biased lock. An address is only a hint: when the collector has moved objects the index
 * is rebuilt, and until then an object may be taken in twice, which wastes a little and falsifies nothing.
 */
final class Graph {
    static final int NONE = -1;

    /** Stands for an object that has been collected. It has no field, and is of no kind that the survey looks for. */
    static final Object GONE = new Object();

    private static final int FIRST_SIZE = 1 << 12;
    private static final int MOST_HOLDERS = 48;
    private static final int MOST_EDGES = 50_000;
    private static final int WATCHED = 16;

    /** A field or array element, and the object that has it; {@link #NONE} for a static field. */
    static class Edge {
        final int holder;
        final @Nullable Slot slot;

        Edge(int holder, @Nullable Slot slot) {
            this.holder = holder;
            this.slot = slot;
        }
    }

    private final int most;
    private final boolean wideReferences;
    private final long scratchOffset = Fields.find(Graph.class, "scratch");
    private final Map<Integer, List<Edge>> laterEdges = new HashMap<>();

    /** A notable object has one number whatever the collector does, at the price of an identity hash. */
    private final Map<WeakKey, Integer> notables = new HashMap<>();

    private final int[] watched = new int[WATCHED];
    private final int[] watchedHashes = new int[WATCHED];
    private WeakReference<?>[] objects = new WeakReference<?>[FIRST_SIZE];
    private int[] holders = new int[FIRST_SIZE];
    private @Nullable Slot[] slots = new Slot[FIRST_SIZE];

    /** Open addressing; an entry is an object's number plus one. */
    private int[] index = new int[2 * FIRST_SIZE];

    private int size;
    private int edges;

    @SuppressWarnings("UnusedVariable") // Read by its offset.
    private volatile @Nullable Object scratch;

    Graph(int most, int referenceSize) {
        this.most = most;
        wideReferences = referenceSize == Long.BYTES;
    }

    /** With its weak reference, the walk's lists, and the old arrays while the new ones are filled. */
    static int bytesPerObject(int referenceSize) {
        return referenceSize == Long.BYTES ? 128 : 96;
    }

    int size() {
        return size;
    }

    boolean isFull() {
        return size >= most;
    }

    Object object(int node) {
        Object object = objects[node].get();
        return object == null ? GONE : object;
    }

    /** The object's number, or {@link #NONE}. */
    int find(Object object) {
        int mask = index.length - 1;
        for (int at = hash(object) & mask; index[at] != 0; at = (at + 1) & mask) {
            if (objects[index[at] - 1].get() == object) {
                return index[at] - 1;
            }
        }
        return NONE;
    }

    /** The same for an object that was pinned. */
    int findPinned(Object object) {
        return notables.getOrDefault(new WeakKey(object), NONE);
    }

    void pin(Object object, int node) {
        notables.put(new WeakKey(object), node);
    }

    int add(Object object, int holder, @Nullable Slot slot) {
        if (size == objects.length) {
            int length = Math.max(Math.min(2 * size, most), size + 1);
            objects = Arrays.copyOf(objects, length);
            holders = Arrays.copyOf(holders, length);
            slots = Arrays.copyOf(slots, length);
        }
        if (2 * size >= index.length) {
            index = new int[2 * index.length];
            rebuild();
        }
        objects[size] = new WeakReference<>(object);
        holders[size] = holder;
        slots[size] = slot;
        enter(object, size);
        return size++;
    }

    /** Whether the first field in which it was seen is no name for it. */
    boolean isNameless(int node) {
        Slot slot = slots[node];
        return slot != null && (slot.synthetic || slot.isOf(Thread.class));
    }

    /** Notes one more holder. Many objects with the same field count as a few. */
    void addEdge(int node, int holder, @Nullable Slot slot) {
        if (edges >= MOST_EDGES) {
            return;
        }
        List<Edge> known = Lists.in(laterEdges, node);
        int alike = 0;
        for (Edge edge : known) {
            alike += edge.slot == slot ? 1 : 0;
        }
        if (alike < 3 && known.size() < MOST_HOLDERS) {
            known.add(new Edge(holder, slot));
            edges++;
        }
    }

    /** Those that hold an object, the nearest to a root first. */
    List<Edge> edgesTo(int node) {
        List<Edge> all = new ArrayList<>();
        if (holders[node] != NONE || slots[node] != null) {
            all.add(new Edge(holders[node], slots[node]));
        }
        all.addAll(laterEdges.getOrDefault(node, Collections.emptyList()));
        return all;
    }

    /** Rebuilds the index if a good part of the objects have moved since the last call. */
    void followCollector() {
        int moved = 0;
        for (int sample = 0; size > 0 && sample < WATCHED; sample++) {
            moved += hash(object(watched[sample])) != watchedHashes[sample] ? 1 : 0;
            watched[sample] = (int) ((long) size * sample / WATCHED);
            watchedHashes[sample] = hash(object(watched[sample]));
        }
        if (moved > 1) {
            Arrays.fill(index, 0);
            rebuild();
        }
    }

    private void rebuild() {
        for (int node = 0; node < size; node++) {
            Object object = object(node);
            if (object != GONE) {
                enter(object, node);
            }
        }
    }

    private void enter(Object object, int node) {
        int mask = index.length - 1;
        int at = hash(object) & mask;
        while (index[at] != 0) {
            at = (at + 1) & mask;
        }
        index[at] = node + 1;
    }

    private int hash(Object object) {
        scratch = object;
        long bits = wideReferences ? Fields.getLong(this, scratchOffset) : Fields.getInt(this, scratchOffset);
        scratch = null;
        return (int) ((bits * 0x9E3779B97F4A7C15L) >>> 33);
    }
}
