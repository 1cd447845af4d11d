package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.survey.facts.Lists;
import dev.qtrace.agent.survey.facts.Pace;
import dev.qtrace.agent.survey.facts.Subject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** Finds the pool in whose queue the task behind an awaited future or latch sits. */
final class QueuedTasks {
    private static final int MOST_IN_A_QUEUE = 20_000;
    private static final int MOST_IN_A_TASK = 64;
    private static final int MOST_LEVELS = 10;

    private final Layouts layouts;
    private final Pace pace;

    /** The questions about each future or latch, until a task is found that is certain to complete it. */
    private final Map<WeakKey, List<Subject>> awaited = new HashMap<>();

    private int left;

    QueuedTasks(Layouts layouts, Pace pace, List<Subject> subjects) {
        this.layouts = layouts;
        this.pace = pace;
        for (Subject subject : subjects) {
            Object blocker = subject.object();
            if (blocker != null && JdkInternals.runner(blocker) == null) {
                Lists.in(awaited, new WeakKey(blocker)).add(subject);
            }
        }
    }

    /** The queue's own objects are its arrays and nodes; whatever they hold that can run is a task. */
    void search(Subject pool) throws ReflectiveOperationException {
        Object queue = pool.object();
        if (queue == null || awaited.isEmpty()) {
            return;
        }
        List<WeakKey> parts = new ArrayList<>(Collections.singletonList(new WeakKey(queue)));
        Set<WeakKey> seen = new HashSet<>();
        int tasks = 0;
        for (int next = 0; next < parts.size() && tasks < MOST_IN_A_QUEUE && pace.goesOn(); next++) {
            for (Object held : heldBy(parts.get(next).get())) {
                if (held != null && isPart(held)) {
                    WeakKey part = new WeakKey(held);
                    if (parts.size() < MOST_IN_A_QUEUE && seen.add(part)) {
                        parts.add(part);
                    }
                } else if (held instanceof Runnable
                        && !(held instanceof Thread)
                        && !(held instanceof Executor)
                        && tasks++ < MOST_IN_A_QUEUE) {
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
        List<Subject> waiting = awaited.getOrDefault(new WeakKey(object), Collections.emptyList());
        for (Subject subject : waiting) {
            subject.queue = pool;
        }
        // A task of the JDK's is certain to complete it. Any other is only captured by the application's task.
        if (sure) {
            waiting.clear();
        }
        if (level == MOST_LEVELS || --left <= 0) {
            return;
        }
        for (Slot slot : layouts.slots(object)) {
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
        if (held instanceof Thread || held instanceof Executor || layouts.of(held).isLeaf) {
            return false;
        }
        if (slot.inJdk && (slot.name.equals("src") || slot.name.equals("snd") || slot.name.equals("outerTask"))) {
            return false;
        }
        return held instanceof Future
                || held instanceof Runnable
                || held instanceof Callable
                || held instanceof CountDownLatch
                || (slot.inJdk && (slot.name.equals("fn") || awaited.containsKey(new WeakKey(held))));
    }

    /** An array's elements, or the values of an object's fields. */
    private @Nullable Object[] heldBy(@Nullable Object part) throws ReflectiveOperationException {
        if (part instanceof Object[]) {
            return (Object[]) part;
        }
        Slot[] slots = layouts.slots(part == null ? Node.GONE : part);
        @Nullable Object[] values = new Object[slots.length];
        for (int index = 0; index < slots.length; index++) {
            values[index] = Fields.follow(part, slots[index].offset);
        }
        return values;
    }
}
