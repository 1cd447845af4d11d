package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkField;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the pool that a running thread works for, through the task that the thread was started with. */
public final class PoolWorkers {

    private static final String TOMCAT = "org.apache.tomcat.util.threads.";

    private static final int MOST_THREADS = 2000;

    private PoolWorkers() {}

    public static @Nullable Object poolOf(Thread thread) {
        Object task = JdkField.THREAD_TASK.of(
                JdkField.THREAD_HOLDER.isIn(thread) ? JdkField.THREAD_HOLDER.of(thread) : thread);
        Object unwrapped = field(task, TOMCAT + "TaskThread$WrappingRunnable", "wrappedRunnable");
        Object worker = unwrapped != null ? unwrapped : task;
        Object pool = JdkField.WORKER_POOL.of(worker);
        return pool != null ? pool : field(worker, TOMCAT + "ThreadPoolExecutor$Worker", "this$0");
    }

    /** Reads the set of workers without its lock, so one that comes or goes meanwhile can be missed. */
    public static List<Thread> threadsOf(@Nullable Object pool) {
        Object table = JdkField.MAP_TABLE.of(JdkField.SET_MAP.of(JdkField.POOL_WORKERS.of(pool)));
        List<Thread> threads = new ArrayList<>();
        for (Object first : table instanceof Object[] ? (Object[]) table : new Object[0]) {
            for (Object node = first;
                    node != null && threads.size() < MOST_THREADS;
                    node = JdkField.ENTRY_NEXT.of(node)) {
                Object thread = JdkField.WORKER_THREAD.of(JdkField.ENTRY_KEY.of(node));
                if (!(thread instanceof Thread)) {
                    break;
                }
                threads.add((Thread) thread);
            }
        }
        return threads;
    }

    public static @Nullable Object queueOf(Object pool) {
        Object queue = JdkField.POOL_QUEUE.of(pool);
        return queue != null ? queue : field(pool, TOMCAT + "ThreadPoolExecutor", "workQueue");
    }

    /** A reference field of a class that we know by name, if the object is of that class. */
    private static @Nullable Object field(@Nullable Object target, String className, String name) {
        for (Class<?> type = target == null ? null : target.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().equals(className)) {
                return Fields.follow(target, Fields.find(type, name));
            }
        }
        return null;
    }
}
