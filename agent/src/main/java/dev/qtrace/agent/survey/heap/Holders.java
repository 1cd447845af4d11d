package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.control.Items;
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
import java.util.Objects;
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

    private final Layouts layouts;

    Holders(Layouts layouts) {
        this.layouts = layouts;
    }

    /** The best name, and in {@code fields} every field outside the JDK that holds the object or a wrapper of it. */
    @Nullable
    FieldPath name(Node node, Set<String> fields) {
        Step best = best(node, fields);
        if (best == null) {
            return null;
        }
        Step above = best.holder == null ? null : best(best.holder, new HashSet<>());
        return best.path(above == null ? null : above.path(null).path);
    }

    /** The nearest traced queue that holds an object, of the given class if one of that class does. */
    @Nullable
    Node queueAround(Node node, String className) {
        List<Node> level = Collections.singletonList(node);
        Set<Node> seen = new HashSet<>(level);
        Node nearest = null;
        for (int height = 0; height <= MOST_LEVELS_IN_A_QUEUE; height++) {
            List<Node> above = new ArrayList<>();
            for (Node part : level) {
                if (layouts.of(part.object()).isQueue) {
                    if (Fields.ancestor(part.object(), className) != null) {
                        return part;
                    }
                    nearest = nearest == null ? part : nearest;
                }
                for (Node.Edge edge : part.edges()) {
                    if (edge.slot != null && edge.holder != null && seen.add(edge.holder)) {
                        above.add(edge.holder);
                    }
                }
            }
            level = above;
        }
        return QueueClasses.named(className) == null ? nearest : null;
    }

    /** The executor that has a queue in one of its fields. */
    static @Nullable Object poolOf(Node queue) {
        Node.Edge edge = Items.find(
                queue.edges(),
                each -> each.holder != null && PoolWorkers.queueOf(each.holder.object()) == queue.object());
        return edge == null || edge.holder == null ? null : edge.holder.get();
    }

    private @Nullable Step best(Node node, Set<String> fields) {
        List<Step> steps = new ArrayList<>();
        steps.add(new Step(node, null, false, 0));
        Set<Node> seen = new HashSet<>(Collections.singletonList(node));
        Step best = null;
        Object subject = node.object();
        String library = layouts.of(subject).isQueue ? QueueContents.libraryOf(subject) : null;
        int bestCost = Integer.MAX_VALUE;
        for (int next = 0; next < steps.size() && next < MOST_STEPS; next++) {
            Step below = steps.get(next);
            for (Node.Edge edge : Objects.requireNonNull(below.holder).edges()) {
                Slot slot = edge.slot;
                Object holder = edge.holder == null ? null : edge.holder.object();
                boolean named = slot != null && !slot.inJdk;
                boolean collected = below.collected || (!named && isCollection(holder));
                Step step = new Step(edge.holder, slot, collected, below.height + 1);
                boolean inLibrary = holder != null
                        && library != null
                        && holder.getClass().getName().startsWith(library);
                boolean climbs = holder != null && (passes(holder, slot, collected) || (inLibrary && !collected));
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
        if (holder instanceof Executor || layout.isQueue) {
            return !collected && !slot.name.equals("parent");
        }
        String name = holder.getClass().getName();
        if (!slot.inJdk) {
            return Layout.isWrapper(holder);
        }
        return name.startsWith("java.util.concurrent.CompletableFuture")
                ? !slot.name.equals("executor") && !slot.name.equals("dep") && !slot.name.equals("src")
                : !(holder instanceof Runnable)
                        && (name.startsWith("java.util.") || name.startsWith("java.io.") || !layout.inJdk);
    }

    private boolean isCollection(@Nullable Object holder) {
        if (holder == null || layouts.of(holder).isQueue) {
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
    private static final class Step extends Node.Edge {
        final boolean collected;
        final int height;

        Step(@Nullable Node holder, @Nullable Slot slot, boolean collected, int height) {
            super(holder, slot);
            this.collected = collected;
            this.height = height;
        }

        FieldPath path(@Nullable String via) {
            return new FieldPath(Objects.requireNonNull(slot).owner, slot.name + brackets(), via);
        }

        String brackets() {
            return collected ? "[]" : "";
        }
    }
}
