package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.jvm.PlainKind;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.survey.facts.Failure;
import dev.qtrace.agent.survey.facts.FieldPath;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.lang.instrument.Instrumentation;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Answers an inquiry's questions about the heap. It keeps alive only the object that it is reading. */
public final class HeapSurvey {
    private static final int MOST_VIRTUAL_THREADS = 5000;
    private static final int MOST_FOUND = 2000;
    private static final int MOST_PLAIN = 8;
    private static final int MOST_PLAIN_NAMED = 200;
    private static final int MOST_FAILURES = 32;
    private static final int MOST_FAILURES_READ = 500;
    private static final int MOST_PROCESSES = 256;
    private static final int FEWEST_OBJECTS = 1000;

    private final Inquiry inquiry;
    private final Layouts layouts;
    private final Map<WeakKey, Subject> queues = new LinkedHashMap<>();

    /** The fields that are known to hold something: a subject that is not among their objects is not in them. */
    public final Set<String> settledFields = new HashSet<>();

    /** Throws on a JVM whose fields cannot be listed. */
    public HeapSurvey(Inquiry inquiry, Instrumentation instrumentation) throws ReflectiveOperationException {
        this.inquiry = inquiry;
        layouts = new Layouts(instrumentation);
        for (Subject subject : inquiry.subjects) {
            Object queue = subject.object();
            if (queue != null && subject.kind.equals(Subject.QUEUE)) {
                queues.putIfAbsent(new WeakKey(queue), subject);
            }
        }
    }

    public void walk(List<WeakReference<Class<?>>> classes, Pace pace, long bytes) throws ReflectiveOperationException {
        List<Subject> monitors = new ArrayList<>();
        for (Subject subject : inquiry.subjects) {
            if (subject.monitorClass != null && subject.object() == null) {
                monitors.add(subject);
                layouts.monitorClasses.add(subject.monitorClass);
            }
        }
        int most = (int)
                Math.max(Math.min(bytes / Graph.bytesPerObject(layouts.table.referenceSize), 1 << 28), FEWEST_OBJECTS);
        Walk walk = new Walk(new Graph(most, layouts.table.referenceSize), layouts, pace, monitors);
        inquiry.complete = run(walk, classes);
        if (!layouts.table.findsStatics()) {
            inquiry.complete = false;
            inquiry.trouble =
                    "this JVM does not tell how many static fields a class has, so only what its threads reach was seen";
        }
        inquiry.objects = walk.graph.size();
        for (Slot slot : layouts.named) {
            if (slot.filled && (slot.isStatic || inquiry.complete)) {
                settledFields.add(slot.key());
            }
        }
        if (!inquiry.cancelled) {
            read(walk, new Holders(walk.graph, layouts));
        }
    }

    /** The JDK's static fields come after the application's structure, and its bulk data last. */
    private boolean run(Walk walk, List<WeakReference<Class<?>>> classes) throws ReflectiveOperationException {
        for (Subject subject : inquiry.subjects) {
            walk.addSubject(subject.object());
        }
        walk.addRoots(ThisJvm.threads());
        if (!addStatics(walk, classes, false)) {
            return false;
        }
        walk.addRoots(VirtualThreads.live(MOST_VIRTUAL_THREADS));
        return walk.run(true) && addStatics(walk, classes, true) && walk.run(false);
    }

    private static boolean addStatics(Walk walk, List<WeakReference<Class<?>>> classes, boolean ofJdk)
            throws ReflectiveOperationException {
        for (WeakReference<Class<?>> reference : classes) {
            Class<?> type = reference.get();
            if (type != null
                    && Layout.isInJdk(type) == ofJdk
                    && (!ofJdk || mayHoldApplicationObjects(type.getName()))) {
                walk.matchClassMonitor(type);
                if (!walk.addStatics(type)) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Shutdown hooks, loggers, pools, management beans and drivers. The rest is locales, charsets and the like. */
    private static boolean mayHoldApplicationObjects(String name) {
        return Text.startsWithAny(
                        name, "java.util.concurrent.", "java.util.logging.", "java.sql.", "javax.", "sun.rmi.")
                || Text.startsWithAny(
                        name, "java.lang.ApplicationShutdownHooks", "java.lang.Process", "java.lang.management.");
    }

    private void read(Walk walk, Holders holders) {
        Graph graph = walk.graph;
        graph.followCollector();
        for (int node : walk.found(Layout.Kind.QUEUE, Integer.MAX_VALUE)) {
            Object queue = graph.object(node);
            inquiry.metQueue = inquiry.metQueue || isApplications(node, holders);
            if (inquiry.findsQueues && inquiry.found.size() < MOST_FOUND && QueueContents.holdsWork(queue)) {
                Subject subject = queueAt(queue, node, holders);
                subject.wantsRoles |= !subject.fields.isEmpty() && !QueueContents.isSchedule(queue);
            }
        }
        for (Subject subject : inquiry.subjects) {
            Object object = subject.object();
            int node = object == null ? Graph.NONE : find(graph, object);
            if (object instanceof Class) {
                subject.path = new FieldPath(((Class<?>) object).getName(), "class", null);
            } else if (node != Graph.NONE && subject.kind.equals(Subject.INSIDE_QUEUE)) {
                join(subject, holders.queueAround(node, subject.className), graph, holders);
            } else if (node != Graph.NONE) {
                describe(subject, node, holders);
            }
        }
        for (int node : walk.found(Layout.Kind.PROCESS, MOST_PROCESSES)) {
            inquiry.processes.add(new WeakReference<>(graph.object(node)));
        }
        if (inquiry.seeksPlain) {
            findPlain(walk, holders);
        }
        readFailures(walk, holders);
    }

    private static boolean isApplications(int queue, Holders holders) {
        Set<String> fields = new HashSet<>();
        holders.name(queue, fields);
        return !fields.isEmpty() || holders.poolOf(queue) != null;
    }

    /** What only the JDK holds is its own, and what a traced queue holds is recorded with that. */
    private void findPlain(Walk walk, Holders holders) {
        List<Integer> plain = walk.found(Layout.Kind.PLAIN, Integer.MAX_VALUE);
        long[] byDepth = new long[plain.size()];
        for (int index = 0; index < byDepth.length; index++) {
            int node = plain.get(index);
            byDepth[index] = (long) PlainKind.depthOf(walk.graph.object(node)) << Integer.SIZE | node;
        }
        Arrays.sort(byDepth);
        for (int rank = 1;
                rank <= Math.min(byDepth.length, MOST_PLAIN_NAMED) && inquiry.plain.size() < MOST_PLAIN;
                rank++) {
            int node = (int) byDepth[byDepth.length - rank];
            Object collection = walk.graph.object(node);
            Subject subject = new Subject(Subject.QUEUE, collection.getClass().getName(), collection);
            if (collection != Graph.GONE
                    && !queues.containsKey(new WeakKey(collection))
                    && holders.queueAround(node, subject.className) == Graph.NONE) {
                describe(subject, node, holders);
                subject.wantsRoles = true;
                if (!subject.fields.isEmpty()) {
                    inquiry.plain.add(subject);
                }
            }
        }
    }

    private static int find(Graph graph, Object object) {
        int node = graph.findPinned(object);
        return node != Graph.NONE ? node : graph.find(object);
    }

    private void join(Subject inside, int queue, Graph graph, Holders holders) {
        Object object = queue == Graph.NONE ? Graph.GONE : graph.object(queue);
        if (object != Graph.GONE) {
            Subject subject = queueAt(object, queue, holders);
            subject.waits.addAll(inside.waits);
            subject.wantsRoles = true;
            inside.queue = subject;
        }
    }

    private Subject queueAt(Object queue, int node, Holders holders) {
        Subject subject = queues.get(new WeakKey(queue));
        if (subject == null) {
            subject = new Subject(Subject.QUEUE, queue.getClass().getName(), queue);
            QueueClass type = QueueClasses.traced(queue.getClass());
            subject.depth = type == null ? 0 : type.depth(queue);
            describe(subject, node, holders);
            queues.put(new WeakKey(queue), subject);
            inquiry.found.add(subject);
        }
        return subject;
    }

    private static void describe(Subject subject, int node, Holders holders) {
        subject.path = holders.name(node, subject.fields);
        if (subject.pool == null && subject.kind.equals(Subject.QUEUE)) {
            Object pool = holders.poolOf(node);
            subject.pool = pool == null ? null : pool.getClass().getName();
            subject.executor = new WeakReference<>(pool);
        }
    }

    private void readFailures(Walk walk, Holders holders) {
        Set<Long> seen = new HashSet<>();
        for (int node : walk.found(Layout.Kind.FUTURE, MOST_FAILURES_READ)) {
            Throwable thrown = Failures.heldBy(walk.graph.object(node));
            Failure failure = thrown == null ? null : new Failure(thrown);
            if (failure != null && seen.size() < MOST_FAILURES && seen.add(failure.fingerprint())) {
                failure.path = holders.name(node, new HashSet<>());
                inquiry.failures.add(failure);
            }
        }
    }

    public void findQueuedTasks(Pace pace) throws ReflectiveOperationException {
        QueuedTasks tasks = new QueuedTasks(layouts, pace, inquiry.awaited);
        for (Subject queue : queues.values()) {
            if (queue.pool != null) {
                tasks.search(queue);
            }
        }
    }
}
