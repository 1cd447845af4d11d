package dev.qtrace.agent.instrument;

import dev.qtrace.agent.instrument.plan.Families;
import dev.qtrace.agent.instrument.plan.Selection;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Moves an element through each of the JDK's queues, and switches off a family whose counts come out wrong. */
final class SelfTest {
    private SelfTest() {}

    /**
     * Returns the internal names of the classes whose families it has just switched off. It skips those in {@code passed}, and
     * adds those that pass.
     */
    static List<String> switchOffBrokenFamilies(Selection selection, Set<String> passed) {
        List<String> broken = new ArrayList<>();
        Gates.hold(true);
        for (Families.Row row : Families.ROWS) {
            if (row.isInJdk()
                    && row.family.order != Family.Order.PERMITS
                    && !row.family.off
                    && !selection.excludes(row.pattern)
                    && !passed.contains(row.pattern)) {
                if (passes(row)) {
                    passed.add(row.pattern);
                } else if (probesCanCount()) {
                    row.family.off = true;
                    broken.add(row.pattern);
                }
            }
            if (row.family.off) {
                Event.Notice.post(
                        "family-off",
                        row.pattern.replace('/', '.')
                                + " is not traced: on this JVM it has a shape that qtrace does not know");
            }
        }
        ThreadState tester = ThreadTable.find(JdkInternals.id(Thread.currentThread()));
        if (tester != null) {
            ThreadTable.remove(tester);
        }
        Gates.hold(false);
        return broken;
    }

    /** The trace can end, or the heap fill, during the test. */
    private static boolean probesCanCount() {
        return Switch.isOpen() && !Heap.isFull();
    }

    private static boolean passes(Families.Row row) {

        try {
            Queue<Object> queue = instantiate(row.pattern);
            QueueState state = QueueTable.forUse(queue);
            if (state == null) {
                return false;
            }
            state.excluded = true;
            return exercise(queue, state);
        } catch (ReflectiveOperationException | InterruptedException | RuntimeException | LinkageError broken) {
            return false;
        }
    }

    private static boolean exercise(Queue<Object> queue, QueueState state) throws InterruptedException {
        Family family = state.type.family;
        int moved = family.order == Family.Order.HANDOFF ? 0 : 1;
        queue.offer(new Element());
        boolean hasDepthField = family.depth == Family.Depth.FIELD;
        if (hasDepthField && state.depth() != 1) {
            return false;
        }
        if (moved == 1) {
            queue.poll();
        }
        if (queue instanceof BlockingQueue) {
            ((BlockingQueue<Object>) queue).poll(1, TimeUnit.NANOSECONDS);
        } else {
            queue.poll();
        }
        ThreadState tester = ThreadTable.find(JdkInternals.id(Thread.currentThread()));
        if (tester == null) {
            return false;
        }
        long[] counts = tester.current.counts;
        // The families with a depth field are those with a lock, and they await however short the timeout.
        boolean sawInternals =
                hasDepthField ? counts[Counts.WAITS + WaitReason.EMPTY] > 0 : moved == 0 || tester.current.cas != null;
        return sawInternals
                && counts[Counts.ENQUEUED] == moved
                && counts[Counts.DEQUEUED] == moved
                && counts[Counts.EMPTY_POLLS] == 1;
    }

    @SuppressWarnings("unchecked") // Element is everything that any of these queues asks for.
    private static Queue<Object> instantiate(String internalName) throws ReflectiveOperationException {
        Class<?> type = Class.forName(internalName.replace('/', '.'));
        if (internalName.contains("ScheduledThreadPoolExecutor")) {
            // The default thread factory would use up a pool number, and so rename the application's threads.
            Queue<?> queue = new ScheduledThreadPoolExecutor(0, task -> null).getQueue();
            return (Queue<Object>) queue;
        }
        return (Queue<Object>)
                (internalName.contains("Array")
                        ? type.getConstructor(int.class).newInstance(1)
                        : type.getConstructor().newInstance());
    }

    /** Comparable, due, and a scheduled task. */
    private static final class Element extends FutureTask<@Nullable Object>
            implements RunnableScheduledFuture<@Nullable Object> {
        Element() {
            super(Thread.currentThread(), null);
        }

        @Override
        public boolean isPeriodic() {
            return false;
        }

        @Override
        public long getDelay(TimeUnit unit) {
            return 0;
        }

        @Override
        public int compareTo(Delayed other) {
            return 0;
        }
    }
}
