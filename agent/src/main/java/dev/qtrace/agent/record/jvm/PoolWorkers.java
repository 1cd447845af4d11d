package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the fields of the JDK's and Tomcat's pools: whose worker a thread is, and what a pool's workers have done. */
public final class PoolWorkers {

    private static final String TOMCAT = "org.apache.tomcat.util.threads.";

    private static final String TOMCAT_POOL = TOMCAT + "ThreadPoolExecutor";

    private PoolWorkers() {}

    /** Through the task that the thread was started with. */
    public static @Nullable Object poolOf(Thread thread) {
        Object task = JdkField.THREAD_TASK.of(
                JdkField.THREAD_HOLDER.isIn(thread) ? JdkField.THREAD_HOLDER.of(thread) : thread);
        Object unwrapped = field(task, TOMCAT + "TaskThread$WrappingRunnable", "wrappedRunnable");
        Object worker = unwrapped != null ? unwrapped : task;
        Object pool = JdkField.WORKER_POOL.of(worker);
        return pool != null ? pool : field(worker, TOMCAT + "ThreadPoolExecutor$Worker", "this$0");
    }

    /** Reads the set of workers without its lock, so one that comes or goes meanwhile can be missed. */
    public static List<Worker> workersOf(Object pool) {
        boolean ofJdk = JdkField.POOL_WORKERS.isIn(pool);
        Object set = ofJdk ? JdkField.POOL_WORKERS.of(pool) : field(pool, TOMCAT_POOL, "workers");
        List<Worker> workers = new ArrayList<>();
        long threadField = JdkField.WORKER_THREAD.offset;
        long completedField = JdkField.WORKER_COMPLETED.offset;
        for (Object entry : JdkInternals.entriesOf(JdkField.SET_MAP.of(set))) {
            Object worker = JdkField.ENTRY_KEY.of(entry);
            if (worker != null && !ofJdk && workers.isEmpty()) {
                threadField = Fields.find(worker.getClass(), "thread");
                completedField = Fields.find(worker.getClass(), "completedTasks");
            }
            Object thread = Fields.follow(worker, threadField);
            if (worker != null && thread instanceof Thread) {
                long completed = completedField == Fields.ABSENT ? 0 : Fields.getLong(worker, completedField);
                workers.add(new Worker(worker, (Thread) thread, completed));
            }
        }
        return workers;
    }

    /** The tasks of the workers that have ended. */
    public static long completedByEnded(Object pool) {
        long offset = Fields.findIn(pool, TOMCAT_POOL, "completedTaskCount");
        return offset == Fields.ABSENT ? JdkField.POOL_COMPLETED.longOf(pool) : Fields.getLong(pool, offset);
    }

    public static @Nullable Object queueOf(Object pool) {
        Object queue = JdkField.POOL_QUEUE.of(pool);
        return queue != null ? queue : field(pool, TOMCAT_POOL, "workQueue");
    }

    /** A reference field of a class that we know by name, if the object is of that class. */
    private static @Nullable Object field(@Nullable Object target, String className, String name) {
        return Fields.follow(target, Fields.findIn(target, className, name));
    }

    /** One worker at one moment. */
    public static final class Worker {
        /** The pool's own object for it: a lock that its thread holds while it runs a task. */
        public final Object lock;

        public final Thread thread;
        public final long completed;

        Worker(Object lock, Thread thread, long completed) {
            this.lock = lock;
            this.thread = thread;
            this.completed = completed;
        }
    }
}
