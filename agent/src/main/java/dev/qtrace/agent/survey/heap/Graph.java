package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.Fields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a walk has taken in.
 *
 * <p>Objects are looked up by address. An identity hash would be written into each object's header, and before Java 15
 * can stop the JVM to revoke a biased lock. An address is only a hint: when the collector has moved objects the index
 * is rebuilt, and until then an object may be taken in twice, which wastes a little and falsifies nothing.
 */
final class Graph {
    private static final int FIRST_INDEX_SIZE = 1 << 13;
    private static final int WATCHED = 16;
    private static final int FEWEST_OBJECTS = 1000;

    final List<Node> nodes = new ArrayList<>();

    /** A notable object has one node whatever the collector does, at the price of an identity hash. */
    final Map<WeakKey, Node> pinned = new HashMap<>();

    private final long most;
    private final boolean wideReferences;
    private final long scratchOffset = Fields.find(Graph.class, "scratch");

    private final int[] watched = new int[WATCHED];
    private final int[] watchedHashes = new int[WATCHED];

    /** Open addressing; an entry is a node's place in the list plus one. */
    private int[] index = new int[FIRST_INDEX_SIZE];

    @SuppressWarnings("UnusedVariable") // Read by its offset.
    private volatile @Nullable Object scratch;

    Graph(long bytes, int referenceSize) {
        wideReferences = referenceSize == Long.BYTES;
        // An object costs its node, its places in the lists and the index, and the old arrays while they grow.
        most = Math.max(Math.min(bytes / (wideReferences ? 128 : 96), 1 << 28), FEWEST_OBJECTS);
    }

    boolean isFull() {
        return nodes.size() >= most;
    }

    /** Looks by address, and then, if the object {@code mayBePinned}, by its identity hash. */
    @Nullable
    Node find(Object object, boolean mayBePinned) {
        int mask = index.length - 1;
        for (int at = hash(object) & mask; index[at] != 0; at = (at + 1) & mask) {
            if (nodes.get(index[at] - 1).get() == object) {
                return nodes.get(index[at] - 1);
            }
        }
        return mayBePinned ? pinned.get(new WeakKey(object)) : null;
    }

    void add(Node node) {
        if (2 * nodes.size() >= index.length) {
            index = new int[2 * index.length];
            rebuild();
        }
        nodes.add(node);
        enter(nodes.size() - 1);
    }

    /** Rebuilds the index if a good part of the objects have moved since the last call. */
    void followCollector() {
        int moved = 0;
        for (int sample = 0; !nodes.isEmpty() && sample < WATCHED; sample++) {
            moved += hash(nodes.get(watched[sample]).object()) != watchedHashes[sample] ? 1 : 0;
            watched[sample] = (int) ((long) nodes.size() * sample / WATCHED);
            watchedHashes[sample] = hash(nodes.get(watched[sample]).object());
        }
        if (moved > 1) {
            Arrays.fill(index, 0);
            rebuild();
        }
    }

    private void rebuild() {
        for (int place = 0; place < nodes.size(); place++) {
            enter(place);
        }
    }

    private void enter(int place) {
        Object object = nodes.get(place).get();
        if (object != null) {
            int mask = index.length - 1;
            int at = hash(object) & mask;
            while (index[at] != 0) {
                at = (at + 1) & mask;
            }
            index[at] = place + 1;
        }
    }

    private int hash(Object object) {
        scratch = object;
        long bits = wideReferences ? Fields.getLong(this, scratchOffset) : Fields.getInt(this, scratchOffset);
        scratch = null;
        return (int) ((bits * 0x9E3779B97F4A7C15L) >>> 33);
    }
}
