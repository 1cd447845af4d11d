package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.Death;
import dev.qtrace.agent.probe.call.ForkJoinWorker;
import dev.qtrace.agent.probe.call.Rejections;
import dev.qtrace.agent.probe.call.Thrown;
import dev.qtrace.agent.probe.call.UnreadFailures;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.probe.state.UseTable;
import java.util.concurrent.atomic.AtomicInteger;

/** Called on entry to the few methods outside queues that a diagnosis needs: workers, rejections, exceptions and deaths. */
public final class ExecutorProbes {
    private ExecutorProbes() {}

    /** A pool's worker is the queue's consumer from its start, even if its first task never ends. */
    @Guarded
    public static void workerStarted(Object queue, Object pool) {
        QueueUse use = QueueProbes.enterUngated(queue, Operations.RUN_WORKER);
        if (use != QueueUse.NONE && !use.queue.overflow) {
            use.queue.serve(pool);
        }
        QueueProbes.observed(use, QueueProbes.NO_COUNTER);
        use.due = Operations.ROLES;
    }

    /** Ties a queue to its pool before the pool can reject a task, where the pool's own class has no probes. */
    @Guarded
    public static void workerAdded(Object pool) {
        if (!Switch.isOpen() || !Rejections.jdkPoolLacksProbes) {
            return;
        }
        Object queue = JdkField.POOL_QUEUE.of(pool);
        QueueState state = queue == null || Heap.isFull() ? null : QueueTable.forUse(queue);
        if (state != null && !state.overflow) {
            state.serve(pool);
        }
    }

    /** {@code control} is negative while the pool runs. What a pool refuses after its shutdown is no overload. */
    @Guarded
    public static void rejecting(Object queue, Object handler, Object control) {
        if (Switch.isOpen() && control instanceof AtomicInteger && ((AtomicInteger) control).get() < 0) {
            QueueUse use = QueueProbes.enterUngated(queue, Operations.REJECT);
            if (use != QueueUse.NONE && !use.queue.overflow && use.queue.rejectPolicy == null) {
                use.queue.rejectPolicy = handler.getClass().getName();
            }
            QueueProbes.observed(use, Counts.REJECTED);
        }
    }

    /** Jetty's pool counts its tasks itself, and throws without an offer. With an empty queue it has only been stopped. */
    @Guarded
    public static void rejectingByOwnCount(Object queue) {
        QueueUse use = QueueProbes.enterUngated(queue, Operations.REJECT);
        QueueProbes.observed(use, use.queue.depth() > 0 ? Counts.REJECTED : QueueProbes.NO_COUNTER);
    }

    @Hot
    @Guarded
    public static void forkedTaskStarting(Object task) {
        if (Gates.mayCount()) {
            ForkJoinWorker.starting(task);
        }
    }

    @Hot
    @Guarded
    public static void forkedTaskEnded(Object task) {
        if (Switch.isOpen()) {
            ForkJoinWorker.ended(task);
        }
    }

    /** The JVM has just filled in its stack. A plain {@code Throwable} only captures one, and class loaders throw for each class. */
    @Guarded
    public static void exceptionMade(Object exception) {
        if (Switch.isOpen()
                && exception.getClass() != Throwable.class
                && !(exception instanceof ClassNotFoundException)
                && !Heap.isFull()) {
            Thrown.note((Throwable) exception);
        }
    }

    public static void threadDying(Object exception) {
        report((Throwable) exception, false, false);
    }

    public static void taskFailed(Object exception) {
        report((Throwable) exception, true, false);
    }

    /** With {@code readable}, a probe will tell if anybody reads the exception from its future. */
    static void report(Throwable exception, boolean ofTask, boolean readable) {
        if (!Switch.isOpen()) {
            return;
        }

        try {
            ThreadState thread = ThreadTable.current();
            UseTable uses = thread == null ? null : thread.uses;
            if (thread != null && thread.ignored) {
                return;
            }
            // Many programs fail futures as a matter of course. Unless the thread has used a queue, such an
            // exception is kept on a small budget and without its message, which could quote the application's data.
            boolean fatal = !ofTask || (uses != null && uses.hasMovedData());
            if (thread == null) {
                thread = new ThreadState(Thread.currentThread(), false, false);
            }
            Budget budget = fatal ? Tracing.DEATHS : Tracing.FAILED_TASKS;
            Death death = budget.take() ? new Death(thread, ofTask, exception, fatal) : null;
            if (death != null && readable) {
                UnreadFailures.add(death.hash);
            }
            if (death == null || !death.offer()) {
                Tracing.LOST_EVENTS.incrementAndGet();
            }
        } catch (Throwable fault) {
            // The exception's own code threw, or the thread has no stack or heap left. Its end is still noticed.
            return;
        }
    }
}
