package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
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

    private static final int MOST_PINNED = 30_000;
    private static final int MOST_EDGES = 50_000;
    private static final int MOST_VIRTUAL_THREADS = 5000;

    /** The low bits of the header of an object that is biased to a thread, and so has no identity hash. */
    private static final int BIASED = 5;

    final Graph graph;

    /** The fields in which it has seen an object. */
    final List<Slot> filled = new ArrayList<>();

    /** The objects whose class is notable, the nearest to a root first. */
    final List<Node> notables = new ArrayList<>();

    private final Layouts layouts;
    private final Pace pace;
    private final List<Subject> monitors = new ArrayList<>();
    private ArrayDeque<Node> current = new ArrayDeque<>();
    private ArrayDeque<Node> deferred = new ArrayDeque<>();
    private long quota = FIRST_QUOTA;
    private int edges;

    Walk(Layouts layouts, Pace pace, long bytes) {
        graph = new Graph(bytes, layouts.table.referenceSize);
        this.layouts = layouts;
        this.pace = pace;
    }

    /** False if the budget ran out. The JDK's static fields come after the application's structure, and its bulk data last. */
    boolean run(List<Subject> subjects, List<WeakReference<Class<?>>> classes) throws ReflectiveOperationException {
        for (Subject subject : subjects) {
            if (subject.monitorClass != null && subject.object() == null) {
                monitors.add(subject);
                layouts.monitorClasses.add(subject.monitorClass);
            }
        }
        Slot ofSubjects = newAccount();
        for (Subject subject : subjects) {
            addSubject(subject.object(), ofSubjects);
        }
        addRoots(ThisJvm.threads());
        if (!addStatics(classes, false)) {
            return false;
        }
        addRoots(VirtualThreads.live(MOST_VIRTUAL_THREADS));
        return openAll(true) && addStatics(classes, true) && openAll(false);
    }

    /** An object that is asked about is taken in whatever its class, and all its holders are noted. */
    private void addSubject(@Nullable Object subject, Slot account) {
        if (subject != null && graph.find(subject, /* mayBePinned= */ true) == null) {
            layouts.of(subject).notable = true;
            reach(subject, null, null, account);
        }
    }

    private void addRoots(List<Thread> roots) {
        for (Thread root : roots) {
            reach(root, null, null, newAccount());
        }
    }

    /** A quota for a root that is in no field. */
    private static Slot newAccount() {
        return new Slot(Object.class, "", "", 0, false);
    }

    /** False if the time is up. */
    private boolean addStatics(List<WeakReference<Class<?>>> classes, boolean ofJdk)
            throws ReflectiveOperationException {
        for (WeakReference<Class<?>> reference : classes) {
            Class<?> type = reference.get();
            if (type != null
                    && Layout.isInJdk(type) == ofJdk
                    && (!ofJdk || mayHoldApplicationObjects(type.getName()))) {
                // A static synchronized method locks its class, which no field need hold.
                isWantedMonitor(type);
                for (Slot slot : layouts.table.statics(type)) {
                    reach(Fields.follow(type, slot.offset), null, slot, slot);
                }
                if (!pace.goesOn()) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Shutdown hooks, loggers, pools, management beans and drivers. The rest is locales, charsets and the like. */
    private static boolean mayHoldApplicationObjects(String name) {
        return Text.startsWithAny(name, "java.util.concurrent.", "java.util.logging.", "java.sql.", "javax.")
                || Text.startsWithAny(name, "java.lang.ApplicationShutdownHooks", "java.lang.Process")
                || Text.startsWithAny(name, "java.lang.management.", "sun.rmi.");
    }

    /** Goes on until nothing is left, or with {@code firstRound} nothing within its quota. False if the budget ran out. */
    private boolean openAll(boolean firstRound) throws ReflectiveOperationException {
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
            Node next = current.remove();
            if (next.account.spent > quota) {
                deferred.add(next);
            } else {
                open(next);
            }
        }
    }

    private void open(Node node) throws ReflectiveOperationException {
        Object object = node.object();
        if (object instanceof Object[]) {
            Object[] elements = (Object[]) object;
            int end = (int) Math.min(elements.length, (long) node.nextElement + EMPTY_ELEMENTS_AT_ONCE);
            for (int taken = 0; node.nextElement < end && taken < ELEMENTS_AT_ONCE; node.nextElement++) {
                Object element = elements[node.nextElement];
                taken += element == null ? 0 : 1;
                reach(element, node, null, node.account);
            }
            if (node.nextElement < elements.length) {
                node.account.spent += ELEMENTS_AT_ONCE / 4;
                current.add(node);
            }
            return;
        }
        for (Slot slot : layouts.slots(object)) {
            reach(Fields.follow(object, slot.offset), node, slot, slot.inJdk ? node.account : slot);
        }
    }

    private void reach(@Nullable Object object, @Nullable Node holder, @Nullable Slot slot, Slot account) {
        if (object == null) {
            return;
        }
        if (slot != null && !slot.filled) {
            slot.filled = true;
            filled.add(slot);
        }
        Layout layout = layouts.of(object);
        boolean monitor = layout.mayBeMonitor && isWantedMonitor(object);
        boolean notable = monitor || layout.notable;
        boolean empty = layout.isLeaf || (layout.slots != null && layout.slots.length == 0);
        if (empty && !notable) {
            return;
        }
        // Hashing a biased object would stop the JVM, and one that is pinned is no longer biased.
        boolean pins = (monitor || (notable && graph.pinned.size() < MOST_PINNED)) && !isBiased(object);
        Node known = graph.find(object, pins);
        if (known == null && !graph.isFull()) {
            Node node = new Node(object, holder, slot, account);
            graph.add(node);
            if (pins) {
                graph.pinned.put(new WeakKey(object), node);
            }
            account.spent += layout.instances++ < RARE ? -CREDIT_FOR_RARE : 1;
            if (notable) {
                notables.add(node);
            }
            if (!empty) {
                current.add(node);
            }
        } else if (known != null && (notable || known.isNameless()) && (holder != null || slot != null)) {
            edges += edges < MOST_EDGES && known.addEdge(holder, slot) ? 1 : 0;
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
}
