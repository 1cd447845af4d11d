package dev.qtrace.agent.instrument;

import dev.qtrace.agent.instrument.plan.Families;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RunnableScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Moves an element through one of the JDK's queues, and checks what the probes count. */
final class SelfTest {
    private SelfTest() {}

    /** For one of the agent's threads, which the probes ignore but for the time of the test. */
    static boolean fails(Families.Row row) {
        if (!row.isInJdk() || row.family.order == Family.Order.PERMITS) {
            return false;
        }
        forgetThisThread();
        boolean passed = Gates.withAllOpen(() -> passes(row));
        forgetThisThread();
        ThreadTable.ignoreCurrentThread();
        // The trace can end, or the heap fill, during the test.
        return !passed && Switch.isOpen() && !Heap.isFull();
    }

    private static void forgetThisThread() {
        ThreadState state = ThreadTable.current();
        if (state != null) {
            ThreadTable.remove(state);
        }
    }

    /** The application runs meanwhile. If it interrupts the test, or has used up the room for queues, that is no failure. */
    private static boolean passes(Families.Row row) {
        try {
            Queue<Object> queue = instantiate(row.pattern);
            QueueState state = QueueTable.forUse(queue);
            if (state == null || state.overflow) {
                return state != null;
            }
            state.excluded = true;
            return exercise(queue, state);
        } catch (InterruptedException byTheApplication) {
            return true;
        } catch (ReflectiveOperationException | RuntimeException | LinkageError broken) {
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
        ThreadState tester = ThreadTable.current();
        if (tester == null || tester.roving != null) {
            return tester != null;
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
