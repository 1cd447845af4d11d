package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.record.jvm.PoolWorkers;
import dev.qtrace.agent.survey.facts.FieldPath;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Climbs from an object to what holds it: the fields that name it, and the queue that it is a part of. */
final class Holders {
    private static final int MOST_STEPS = 300;
    private static final int MOST_LEVELS_IN_A_QUEUE = 4;

    // What makes one field a worse name than another.
    private static final int IN_A_COLLECTION = 1000;
    private static final int INSIDE_A_WRAPPER = 100;
    private static final int AMONG_ITS_KIND = 20;
    private static final int IN_A_TASK = 10;

    private final Graph graph;
    private final Layouts layouts;

    Holders(Graph graph, Layouts layouts) {
        this.graph = graph;
        this.layouts = layouts;
    }

    /** The best name, and in {@code fields} every field outside the JDK that holds the object or a wrapper of it. */
    @Nullable
    FieldPath name(int node, Set<String> fields) {
        Step best = best(node, fields);
        if (best == null || best.slot == null) {
            return null;
        }
        Step above = best.holder == Graph.NONE ? null : best(best.holder, new HashSet<>());
        String via = above == null || above.slot == null
                ? null
                : FieldPath.describe(above.slot.owner, above.slot.name + above.brackets());
        return new FieldPath(best.slot.owner, best.slot.name + best.brackets(), via);
    }

    /** The nearest traced queue that holds an object, of the given class if one of that class does. */
    int queueAround(int node, String className) {
        List<Integer> level = Collections.singletonList(node);
        Set<Integer> seen = new HashSet<>(level);
        int nearest = Graph.NONE;
        for (int height = 0; height <= MOST_LEVELS_IN_A_QUEUE; height++) {
            List<Integer> above = new ArrayList<>();
            for (int part : level) {
                Object object = graph.object(part);
                if (layouts.of(object).kind == Layout.Kind.QUEUE) {
                    if (Fields.ancestor(object, className) != null) {
                        return part;
                    }
                    nearest = nearest == Graph.NONE ? part : nearest;
                }
                for (Graph.Edge edge : graph.edgesTo(part)) {
                    if (edge.slot != null && edge.holder != Graph.NONE && seen.add(edge.holder)) {
                        above.add(edge.holder);
                    }
                }
            }
            level = above;
        }
        return QueueClasses.named(className) == null ? nearest : Graph.NONE;
    }

    /** The class of the executor that has a queue in one of its fields. */
    @Nullable
    Object poolOf(int queue) {
        for (Graph.Edge edge : graph.edgesTo(queue)) {
            Object holder = edge.holder == Graph.NONE ? Graph.GONE : graph.object(edge.holder);
            if (PoolWorkers.queueOf(holder) == graph.object(queue)) {
                return holder;
            }
        }
        return null;
    }

    private @Nullable Step best(int node, Set<String> fields) {
        List<Step> steps = new ArrayList<>();
        steps.add(new Step(node, null, false, 0));
        Set<Integer> seen = new HashSet<>();
        seen.add(node);
        Step best = null;
        Object subject = graph.object(node);
        String library = layouts.of(subject).kind == Layout.Kind.QUEUE ? QueueContents.libraryOf(subject) : null;
        int bestCost = Integer.MAX_VALUE;
        for (int next = 0; next < steps.size() && next < MOST_STEPS; next++) {
            Step below = steps.get(next);
            for (Graph.Edge edge : graph.edgesTo(below.holder)) {
                Slot slot = edge.slot;
                Object holder = edge.holder == Graph.NONE ? null : graph.object(edge.holder);
                boolean named = slot != null && !slot.inJdk;
                boolean collected = below.collected || (!named && isCollection(holder));
                Step step = new Step(edge.holder, slot, collected, below.height + 1);
                boolean climbs = holder != null
                        && (passes(holder, slot, collected)
                                || (!collected
                                        && library != null
                                        && holder.getClass().getName().startsWith(library)));
                if (slot != null && named) {
                    fields.add(key(slot, holder) + step.brackets());
                    int cost = (collected ? IN_A_COLLECTION : 0)
                            + (climbs ? INSIDE_A_WRAPPER - 2 * step.height : 0)
                            + (holder instanceof Runnable || holder instanceof Callable ? IN_A_TASK : 0)
                            + (!slot.isStatic && slot.isIn(subject) ? AMONG_ITS_KIND : 0)
                            + step.height;
                    if (!slot.synthetic && cost < bestCost) {
                        best = step;
                        bestCost = cost;
                    }
                }
                if (climbs && seen.add(edge.holder)) {
                    steps.add(step);
                }
            }
        }
        return best;
    }

    /** Whether whoever holds the holder can be said to hold the object. */
    private boolean passes(Object holder, @Nullable Slot slot, boolean collected) {
        Layout layout = layouts.of(holder);
        if (slot == null) {
            return true;
        }
        if (slot.synthetic || holder instanceof Thread) {
            return false;
        }
        if (holder instanceof Executor || layout.kind == Layout.Kind.QUEUE) {
            return !collected && !slot.name.equals("parent");
        }
        String name = holder.getClass().getName();
        if (!slot.inJdk) {
            return Layout.isWrapper(holder.getClass());
        }
        return name.startsWith("java.util.concurrent.CompletableFuture")
                ? !slot.name.equals("executor") && !slot.name.equals("dep") && !slot.name.equals("src")
                : !(holder instanceof Runnable)
                        && (name.startsWith("java.util.") || name.startsWith("java.io.") || !layout.inJdk);
    }

    private boolean isCollection(@Nullable Object holder) {
        if (holder == null || layouts.of(holder).kind == Layout.Kind.QUEUE) {
            return false;
        }
        return holder instanceof Object[]
                || holder instanceof Collection
                || holder instanceof Map
                || holder instanceof Map.Entry
                || holder.getClass().getName().endsWith("Node");
    }

    /** A lambda's class has no lasting name, so its fields go by the class around it and by all that it captures. */
    private String key(Slot slot, @Nullable Object holder) {
        String owner = slot.owner;
        int lambda = owner.indexOf("$$Lambda");
        Slot[] captured = holder == null ? null : layouts.of(holder).slots;
        if (lambda < 0 || captured == null) {
            return slot.key();
        }
        Map<String, String> byName = new TreeMap<>();
        for (Slot other : captured) {
            byName.put(other.name, other.descriptor);
        }
        return owner.substring(0, lambda) + "(" + String.join("", byName.values()) + ")." + slot.name;
    }

    /** An edge on the way up. */
    private static final class Step extends Graph.Edge {
        final boolean collected;
        final int height;

        Step(int holder, @Nullable Slot slot, boolean collected, int height) {
            super(holder, slot);
            this.collected = collected;
            this.height = height;
        }

        String brackets() {
            return collected ? "[]" : "";
        }
    }
}
