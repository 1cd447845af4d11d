package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.plain.Growth;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.record.jvm.PlainKind;
import dev.qtrace.agent.survey.facts.Failure;
import dev.qtrace.agent.survey.facts.FieldPath;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Lists;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.lang.instrument.Instrumentation;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Answers an inquiry's questions about the heap. It keeps alive only the object that it is reading. */
public final class HeapSurvey {

    private static final int MOST_READ = 20_000;
    private static final int MOST_FOUND = 2000;
    private static final int MOST_PLAIN = 8;
    private static final int MOST_PLAIN_NAMED = 200;
    private static final int MOST_FAILURES = 32;
    private static final int MOST_FAILURES_READ = 500;
    private static final int MOST_PROCESSES = 256;

    private final Inquiry inquiry;
    private final Layouts layouts;
    private final Holders holders;
    private final Map<WeakKey, Subject> queues = new LinkedHashMap<>();

    /** Throws on a JVM whose fields cannot be listed. */
    public HeapSurvey(Inquiry inquiry, Instrumentation instrumentation) throws ReflectiveOperationException {
        this.inquiry = inquiry;
        layouts = new Layouts(instrumentation);
        holders = new Holders(layouts);
        for (Subject subject : inquiry.subjects) {
            Object queue = subject.object();
            if (queue != null && subject.kind.equals(Subject.QUEUE)) {
                queues.putIfAbsent(new WeakKey(queue), subject);
            }
        }
    }

    public void walk(List<WeakReference<Class<?>>> classes, Pace pace, long bytes) throws ReflectiveOperationException {
        Walk walk = new Walk(layouts, pace, bytes);
        inquiry.complete = walk.run(inquiry.subjects, classes);
        if (!layouts.table.findsStatics()) {
            inquiry.complete = false;
            inquiry.trouble =
                    "this JVM does not tell how many static fields a class has, so only what its threads reach was seen";
        }
        inquiry.objects = walk.graph.nodes.size();
        for (Slot slot : walk.filled) {
            if (!slot.inJdk && (slot.isStatic || inquiry.complete)) {
                inquiry.settledFields.add(slot.key());
            }
        }
        if (!inquiry.cancelled) {
            read(walk);
        }
    }

    private void read(Walk walk) {
        walk.graph.followCollector();
        List<Node> plain = new ArrayList<>();
        List<Node> failed = new ArrayList<>();
        int queuesRead = 0;
        for (Node node : walk.notables) {
            Object object = node.object();
            if (layouts.of(object).isQueue) {
                if (queuesRead++ < MOST_READ) {
                    readQueue(object, node);
                }
            } else if (object instanceof Process && inquiry.processes.size() < MOST_PROCESSES) {
                inquiry.processes.add(new WeakReference<>(object));
            } else if (inquiry.seeksPlain && PlainKind.depthOf(object) >= Growth.STEP) {
                plain.add(node);
            } else if (Failures.heldBy(object) != null) {
                failed.add(node);
            }
        }
        for (Subject subject : inquiry.subjects) {
            Object object = subject.object();
            Node node = object == null ? null : walk.graph.find(object, /* mayBePinned= */ true);
            if (object instanceof Class) {
                subject.path = new FieldPath(((Class<?>) object).getName(), "class", null);
            } else if (node != null && subject.kind.equals(Subject.INSIDE_QUEUE)) {
                join(subject, holders.queueAround(node, subject.className));
            } else if (node != null) {
                describe(subject, node);
            }
        }
        findPlain(Lists.first(plain, MOST_READ));
        readFailures(Lists.first(failed, MOST_FAILURES_READ));
    }

    private void readQueue(Object queue, Node node) {
        if (!inquiry.metQueue) {
            Set<String> fields = new HashSet<>();
            holders.name(node, fields);
            inquiry.metQueue = !fields.isEmpty() || Holders.poolOf(node) != null;
        }
        if (inquiry.findsQueues && inquiry.found.size() < MOST_FOUND && QueueContents.holdsWork(queue)) {
            Subject subject = queueAt(queue, node);
            subject.wantsRoles |= !subject.fields.isEmpty() && !QueueContents.isSchedule(queue);
        }
    }

    /** What only the JDK holds is its own, and what a traced queue holds is recorded with that. */
    private void findPlain(List<Node> plain) {
        Map<Long, Node> deepestFirst = new TreeMap<>();
        for (Node node : plain) {
            // The count keeps those of equal depth apart.
            deepestFirst.put(-((long) PlainKind.depthOf(node.object()) * plain.size() + deepestFirst.size()), node);
        }
        for (Node node : Lists.first(new ArrayList<>(deepestFirst.values()), MOST_PLAIN_NAMED)) {
            Object collection = node.object();
            Subject subject = new Subject(Subject.QUEUE, collection.getClass().getName(), collection);
            if (inquiry.plain.size() < MOST_PLAIN
                    && collection != Node.GONE
                    && !queues.containsKey(new WeakKey(collection))
                    && holders.queueAround(node, subject.className) == null) {
                describe(subject, node);
                subject.wantsRoles = true;
                if (!subject.fields.isEmpty()) {
                    inquiry.plain.add(subject);
                }
            }
        }
    }

    private void join(Subject inside, @Nullable Node around) {
        Object queue = around == null ? null : around.get();
        if (around != null && queue != null) {
            inside.queue = queueAt(queue, around);
            inside.queue.waits.addAll(inside.waits);
            inside.queue.wantsRoles = true;
        }
    }

    private Subject queueAt(Object queue, Node node) {
        Subject subject = queues.get(new WeakKey(queue));
        if (subject == null) {
            subject = new Subject(Subject.QUEUE, queue.getClass().getName(), queue);
            QueueClass type = QueueClasses.traced(queue.getClass());
            subject.depth = type == null ? 0 : type.depth(queue);
            describe(subject, node);
            queues.put(new WeakKey(queue), subject);
            inquiry.found.add(subject);
        }
        return subject;
    }

    private void describe(Subject subject, Node node) {
        subject.path = holders.name(node, subject.fields);
        if (subject.pool == null && subject.kind.equals(Subject.QUEUE)) {
            Object pool = Holders.poolOf(node);
            subject.pool = pool == null ? null : pool.getClass().getName();
            subject.executor = new WeakReference<>(pool);
        }
    }

    private void readFailures(List<Node> futures) {
        Set<Long> seen = new HashSet<>();
        for (Node node : futures) {
            Throwable thrown = Failures.heldBy(node.object());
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
