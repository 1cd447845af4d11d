package dev.qtrace.agent.probe;

import java.util.concurrent.atomic.AtomicInteger;

/** Called on entry to the few methods outside queues that a diagnosis needs: workers, rejections and deaths. */
public final class ExecutorProbes {
    private ExecutorProbes() {}

    /** A pool's worker is the queue's consumer from its start, even if its first task never ends. */
    public static void workerStarted(Object queue, Object pool) {
        try {
            Link link = QueueProbes.enter(queue, Operations.RUN_WORKER);
            if (link != Link.NONE && !link.queue.overflow) {
                link.queue.pool = pool.getClass().getName();
                link.queue.tasks = true;
            }
            QueueProbes.observed(link, QueueProbes.NO_COUNTER);
            link.due = Operations.ROLES;
        } catch (Throwable fault) {
            Tracing.fault = fault;
        }
    }

    /** {@code control} is negative while the pool runs. What a pool refuses after its shutdown is no overload. */
    public static void rejecting(Object queue, Object handler, AtomicInteger control) {
        try {
            if (control.get() < 0) {
                Link link = QueueProbes.enter(queue, Operations.REJECT);
                if (link != Link.NONE && !link.queue.overflow && link.queue.rejectPolicy == null) {
                    link.queue.rejectPolicy = handler.getClass().getName();
                }
                QueueProbes.observed(link, Counts.REJECTED);
            }
        } catch (Throwable fault) {
            Tracing.fault = fault;
        }
    }

    /** Jetty's pool counts its tasks itself, and throws without an offer. With an empty queue it has only been stopped. */
    public static void rejectingByOwnCount(Object queue) {
        try {
            Link link = QueueProbes.enter(queue, Operations.REJECT);
            QueueProbes.observed(link, link.queue.depth() > 0 ? Counts.REJECTED : QueueProbes.NO_COUNTER);
        } catch (Throwable fault) {
            Tracing.fault = fault;
        }
    }

    public static void threadDying(Throwable exception) {
        report(exception, false);
    }

    public static void taskFailed(Throwable exception) {
        report(exception, true);
    }

    private static void report(Throwable exception, boolean ofTask) {
        try {
            ThreadState thread = ThreadTable.current();
            LinkTable links = thread == null ? null : thread.links;
            if (!Tracing.active || (thread != null && thread.ignored)) {
                return;
            }
            // Many programs fail futures as a matter of course. Unless the thread has used a queue, such an exception
            // is
            // kept on a small budget and without its message, which could quote the application's data.
            boolean fatal = !ofTask || (links != null && links.hasMovedData());
            if (thread == null) {
                thread = new ThreadState(Thread.currentThread(), false, false);
            }
            Budget budget = fatal ? Tracing.DEATHS : Tracing.FAILED_TASKS;
            if (!budget.take() || !new Death(thread, ofTask, exception, fatal).offer()) {
                Tracing.LOST_EVENTS.incrementAndGet();
            }
        } catch (Throwable fault) {
            // The exception's own code threw, or the thread has no stack or heap left. Its end is still noticed.
            return;
        }
    }
}
