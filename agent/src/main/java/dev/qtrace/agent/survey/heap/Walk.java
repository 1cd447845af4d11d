package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.plain.Growth;
import dev.qtrace.agent.record.jvm.PlainKind;
import dev.qtrace.agent.survey.facts.Lists;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Goes breadth-first through what the roots reach, reading fields and nothing else.
 *
 * <p>An application's structure is a few objects each of many classes, and its data is many objects of a few. So each
 * field outside the JDK has a quota for what lies below it, which grows with every object of a class that is still
 * rare. What exceeds a quota waits for the next round, in which all quotas are doubled. Big collections are thereby
 * sampled, and get what is left of the budget once the structure is known.
 */
final class Walk {
    private static final int FIRST_QUOTA = 512;
    private static final int RARE = 4;
    private static final int CREDIT_FOR_RARE = 64;
    private static final int ELEMENTS_AT_ONCE = 64;
    private static final int EMPTY_ELEMENTS_AT_ONCE = 4096;
    private static final int STEPS_BETWEEN_CHECKS = 256;
    private static final int MOST_OF_A_KIND = 20_000;
    private static final int MOST_PINNED = 30_000;

    /** The low bits of the header of an object that is biased to a thread, and so has no identity hash. */
    private static final int BIASED = 5;

    final Graph graph;
    private final Map<Layout.Kind, List<Integer>> byKind = new HashMap<>();

    private final Layouts layouts;
    private final Pace pace;
    private final List<Subject> monitors;
    private final Slot unnamed = new Slot(Object.class, "", "", 0, false);
    private ArrayDeque<Pending> current = new ArrayDeque<>();
    private ArrayDeque<Pending> deferred = new ArrayDeque<>();
    private long quota = FIRST_QUOTA;
    private int pinned;

    Walk(Graph graph, Layouts layouts, Pace pace, List<Subject> monitors) {
        this.graph = graph;
        this.layouts = layouts;
        this.pace = pace;
        this.monitors = monitors;
    }

    /** Each such root has a quota of its own. */
    void addRoots(List<Thread> roots) {
        for (Thread root : roots) {
            reach(root, Graph.NONE, null, new Slot(Object.class, "", "", 0, false));
        }
    }

    /** An object that is asked about. It is taken in whatever its class, and all its holders are noted. */
    void addSubject(@Nullable Object subject) {
        if (subject != null && graph.findPinned(subject) == Graph.NONE) {
            layouts.of(subject).notable = true;
            reach(subject, Graph.NONE, null, unnamed);
        }
    }

    /** The first objects of a kind: of collections only the deep ones, and of futures only those that have failed. */
    List<Integer> found(Layout.Kind kind, int most) {
        List<Integer> nodes = byKind.getOrDefault(kind, Collections.emptyList());
        return nodes.subList(0, Math.min(nodes.size(), most));
    }

    /** A static synchronized method locks its class, which no field need hold. */
    void matchClassMonitor(Class<?> type) {
        if (layouts.monitorClasses.contains(Class.class.getName())) {
            isWantedMonitor(type);
        }
    }

    /** False if the time is up. */
    boolean addStatics(Class<?> type) throws ReflectiveOperationException {
        for (Slot slot : layouts.statics(type)) {
            reach(Fields.follow(type, slot.offset), Graph.NONE, slot, slot);
        }
        return pace.goesOn();
    }

    /** Goes on until nothing is left, or with {@code firstRound} nothing within its quota. False if the budget ran out. */
    boolean run(boolean firstRound) throws ReflectiveOperationException {
        for (int steps = 1; ; steps++) {
            if (current.isEmpty()) {
                if (firstRound || deferred.isEmpty()) {
                    return !graph.isFull();
                }
                current = deferred;
                deferred = new ArrayDeque<>();
                quota = Math.min(2 * quota, Integer.MAX_VALUE);
            }
            if (steps % STEPS_BETWEEN_CHECKS == 0) {
                if (graph.isFull() || !pace.goesOn()) {
                    return false;
                }
                graph.followCollector();
            }
            Pending next = current.remove();
            if (next.account.spent > quota) {
                deferred.add(next);
            } else {
                open(next.node, next.from, next.account);
            }
        }
    }

    private void open(int node, int from, Slot account) throws ReflectiveOperationException {
        Object object = graph.object(node);
        if (object instanceof Object[]) {
            Object[] elements = (Object[]) object;
            int end = (int) Math.min(elements.length, (long) from + EMPTY_ELEMENTS_AT_ONCE);
            int next = from;
            for (int taken = 0; next < end && taken < ELEMENTS_AT_ONCE; next++) {
                Object element = elements[next];
                taken += element == null ? 0 : 1;
                reach(element, node, null, account);
            }
            if (next < elements.length) {
                account.spent += ELEMENTS_AT_ONCE / 4;
                current.add(new Pending(node, next, account));
            }
            return;
        }
        for (Slot slot : layouts.slots(object, layouts.of(object))) {
            reach(Fields.follow(object, slot.offset), node, slot, slot.inJdk ? account : slot);
        }
    }

    private void reach(@Nullable Object object, int holder, @Nullable Slot slot, Slot account) {
        if (object == null) {
            return;
        }
        if (slot != null) {
            slot.filled = true;
        }
        Layout layout = layouts.of(object);
        boolean monitor = layout.mayBeMonitor && isWantedMonitor(object);
        boolean notable = monitor || layout.notable;
        boolean empty = layout.kind == Layout.Kind.LEAF || (layout.slots != null && layout.slots.length == 0);
        if (empty && !notable) {
            return;
        }
        int node = graph.find(object);
        // Hashing a biased object would stop the JVM, and one that is pinned is no longer biased.
        boolean pins = (monitor || (notable && pinned < MOST_PINNED)) && !isBiased(object);
        node = node == Graph.NONE && pins ? graph.findPinned(object) : node;
        if (node != Graph.NONE) {
            if ((notable || graph.isNameless(node)) && (holder != Graph.NONE || slot != null)) {
                graph.addEdge(node, holder, slot);
            }
            return;
        }
        if (graph.isFull()) {
            return;
        }
        node = graph.add(object, holder, slot);
        if (pins) {
            pinned++;
            graph.pin(object, node);
        }
        account.spent += layout.instances++ < RARE ? -CREDIT_FOR_RARE : 1;
        note(node, object, layout.kind);
        if (!empty) {
            current.add(new Pending(node, 0, account));
        }
    }

    private void note(int node, Object object, Layout.Kind kind) {
        boolean wanted = kind == Layout.Kind.QUEUE
                || kind == Layout.Kind.PROCESS
                || (kind == Layout.Kind.PLAIN && PlainKind.depthOf(object) >= Growth.STEP)
                || (kind == Layout.Kind.FUTURE && Failures.heldBy(object) != null);
        if (wanted && Lists.in(byKind, kind).size() < MOST_OF_A_KIND) {
            Lists.in(byKind, kind).add(node);
        }
    }

    /** Only objects of its class are hashed, and only until it is found. */
    private boolean isWantedMonitor(Object object) {
        boolean wanted = false;
        for (Subject monitor : monitors) {
            if (monitor.object() == null
                    && object.getClass().getName().equals(monitor.monitorClass)
                    && !isBiased(object)
                    && monitor.monitorHash == System.identityHashCode(object)) {
                monitor.adopt(object);
            }
            wanted |= monitor.object() == object;
        }
        return wanted;
    }

    private static boolean isBiased(Object object) {
        return (Fields.getInt(object, 0) & 7) == BIASED;
    }

    /** An object that is still to be opened. */
    private static final class Pending {
        final int node;

        /** Where in an array to go on. */
        final int from;

        final Slot account;

        Pending(int node, int from, Slot account) {
            this.node = node;
            this.from = from;
            this.account = account;
        }
    }
}
