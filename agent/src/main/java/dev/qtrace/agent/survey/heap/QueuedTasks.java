package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Finds the pool in whose queue the task behind an awaited future or latch sits. */
final class QueuedTasks {
    private static final int MOST_IN_A_QUEUE = 20_000;
    private static final int MOST_IN_A_TASK = 64;
    private static final int MOST_LEVELS = 10;

    private final Layouts layouts;
    private final Pace pace;
    private final IdentityHashMap<Object, List<Subject>> awaited = new IdentityHashMap<>();

    /** Those that a task of the JDK's is certain to complete. Others are only captured by the application's task. */
    private final Set<Object> certain = Collections.newSetFromMap(new IdentityHashMap<>());

    private int left;

    QueuedTasks(Layouts layouts, Pace pace, List<Subject> subjects) {
        this.layouts = layouts;
        this.pace = pace;
        for (Subject subject : subjects) {
            Object blocker = subject.object();
            boolean running = blocker instanceof FutureTask && JdkInternals.runner((FutureTask<?>) blocker) != null;
            if (blocker != null && !running) {
                awaited.putIfAbsent(blocker, new ArrayList<>());
                awaited.get(blocker).add(subject);
            }
        }
    }

    /** The queue's own objects are its arrays and nodes; whatever they hold that can run is a task. */
    void search(Subject pool) throws ReflectiveOperationException {
        Object queue = pool.object();
        if (queue == null || awaited.isEmpty()) {
            return;
        }
        Graph parts = new Graph(MOST_IN_A_QUEUE, layouts.referenceSize());
        parts.add(queue, Graph.NONE, null);
        int tasks = 0;
        for (int next = 0; next < parts.size() && tasks < MOST_IN_A_QUEUE && pace.goesOn(); next++) {
            for (Object held : heldBy(parts.object(next), MOST_IN_A_QUEUE)) {
                if (isPart(held)) {
                    if (!parts.isFull() && parts.find(held) == Graph.NONE) {
                        parts.add(held, Graph.NONE, null);
                    }
                } else if (held instanceof Runnable && !(held instanceof Thread) && !(held instanceof Executor)) {
                    tasks++;
                    left = MOST_IN_A_TASK;
                    searchTask(held, pool, 0, true);
                }
            }
        }
    }

    private static boolean isPart(Object object) {
        return object instanceof Object[] || object.getClass().getName().endsWith("Node");
    }

    private void searchTask(Object object, Subject pool, int level, boolean sure) throws ReflectiveOperationException {
        List<Subject> waiting = awaited.get(object);
        if (waiting != null && (sure ? certain.add(object) : !certain.contains(object))) {
            for (Subject subject : waiting) {
                subject.queue = pool;
            }
        }
        if (level == MOST_LEVELS || --left <= 0) {
            return;
        }
        Layout layout = layouts.of(object);
        for (Slot slot : layouts.slots(object, layout)) {
            Object held = Fields.follow(object, slot.offset);
            if (held != null && leadsOn(slot, held)) {
                // A FutureTask is completed by running it, so a lambda that has captured one more likely waits for it.
                boolean delegates = held instanceof Runnable && !(held instanceof FutureTask && slot.synthetic);
                if (delegates || !(held instanceof FutureTask)) {
                    searchTask(held, pool, level + 1, sure && (slot.inJdk || delegates));
                }
            }
        }
    }

    /** From a task to the task that it wraps, to its future, and to the stages and waiters that depend on that. */
    private boolean leadsOn(Slot slot, Object held) {
        if (held instanceof Thread || held instanceof Executor || layouts.of(held).kind == Layout.Kind.LEAF) {
            return false;
        }
        if (slot.inJdk && (slot.name.equals("src") || slot.name.equals("snd") || slot.name.equals("outerTask"))) {
            return false;
        }
        return held instanceof Future
                || held instanceof Runnable
                || held instanceof Callable
                || held instanceof CountDownLatch
                || (slot.inJdk && (slot.name.equals("fn") || awaited.containsKey(held)));
    }

    private List<Object> heldBy(Object part, int most) throws ReflectiveOperationException {
        List<Object> held = new ArrayList<>();
        if (part instanceof Object[]) {
            Object[] elements = (Object[]) part;
            for (int index = 0; index < elements.length && held.size() < most; index++) {
                Object element = elements[index];
                if (element != null) {
                    held.add(element);
                }
            }
            return held;
        }
        for (Slot slot : layouts.slots(part, layouts.of(part))) {
            Object value = Fields.follow(part, slot.offset);
            if (value != null) {
                held.add(value);
            }
        }
        return held;
    }
}
