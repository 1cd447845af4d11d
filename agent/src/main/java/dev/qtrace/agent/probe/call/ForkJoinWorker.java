package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.TaskRun;
import dev.qtrace.agent.probe.state.ThreadState;
import java.util.Arrays;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ForkJoinWorkerThread;
import org.jspecify.annotations.Nullable;

/**
 * Counts the tasks that one worker of a fork/join pool or of a coroutine dispatcher runs, and times a sample of them. What a task runs inline, as when it
 * joins a subtask, is a part of that task.
 */
public final class ForkJoinWorker {
    /** By thread id. A worker is left out while its slot belongs to another that lives. */
    private static final @Nullable ForkJoinWorker[] WORKERS = new ForkJoinWorker[4096];

    private final ThreadState thread = new ThreadState(Thread.currentThread(), false, false);

    // The recorder sets both in each tick: every how many tasks are timed, and how many at most.
    public int stride = 1;
    public int credit = 8;

    public int completed;

    /** How many of those the recorder has counted. */
    public int counted;

    /** It is set only while the thread's own stack keeps the task alive. */
    private @Nullable Object task;

    private @Nullable TaskRun run;

    private ForkJoinWorker() {}

    @Hot
    public static @Nullable ForkJoinWorker of(long threadId) {
        ForkJoinWorker worker = WORKERS[(int) threadId & (WORKERS.length - 1)];
        return worker != null && worker.thread.id == threadId ? worker : null;
    }

    /** The task that the thread is running. */
    public static @Nullable Object taskOf(Thread thread) {
        ForkJoinWorker worker = of(JdkInternals.id(thread));
        return worker == null ? null : worker.task;
    }

    @Hot
    public static void starting(Object task) {
        Thread current = Thread.currentThread();
        ForkJoinWorker worker = of(JdkInternals.id(current));
        if (worker == null && (current instanceof ForkJoinWorkerThread || !(task instanceof ForkJoinTask))) {
            worker = enrol(current);
        }
        if (worker != null && worker.task == null) {
            worker.task = task;
            if (worker.credit > 0 && worker.completed % worker.stride == 0) {
                worker.time();
            }
        }
    }

    @Hot
    public static void ended(Object task) {
        ForkJoinWorker worker = of(JdkInternals.id(Thread.currentThread()));
        if (worker != null && worker.task == task) {
            worker.task = null;
            worker.completed++;
            TaskRun run = worker.run;
            if (run != null) {
                worker.run = null;
                run.finish();
            }
        }
    }

    static void forget() {
        Arrays.fill(WORKERS, null);
    }

    @Cold
    private static @Nullable ForkJoinWorker enrol(Thread current) {
        int slot = (int) JdkInternals.id(current) & (WORKERS.length - 1);
        ForkJoinWorker old = WORKERS[slot];
        Thread other = old == null ? null : old.thread.get();
        if ((other == null || !other.isAlive()) && !Heap.isFull()) {
            WORKERS[slot] = new ForkJoinWorker();
        }
        return of(JdkInternals.id(current));
    }

    @Cold
    private void time() {
        credit--;
        run = Heap.isFull() ? null : new TaskRun(thread, stride);
    }
}
