package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.jvm.Fields;
import org.jspecify.annotations.Nullable;

/** Finds the pool that a running thread works for, through the task that the thread was started with. */
public final class PoolWorkers {
    private static final long TARGET = Fields.find(Thread.class, "target");
    private static final long HOLDER = Fields.find(Thread.class, "holder");
    private static final long HELD_TASK = Fields.find("java.lang.Thread$FieldHolder", "task");

    private static final String TOMCAT = "org.apache.tomcat.util.threads.";

    private PoolWorkers() {}

    public static @Nullable Object poolOf(Thread thread) {
        Object task = HELD_TASK == Fields.ABSENT
                ? Fields.follow(thread, TARGET)
                : Fields.follow(Fields.follow(thread, HOLDER), HELD_TASK);
        Object unwrapped = field(task, TOMCAT + "TaskThread$WrappingRunnable", "wrappedRunnable");
        Object worker = unwrapped != null ? unwrapped : task;
        Object pool = field(worker, "java.util.concurrent.ThreadPoolExecutor$Worker", "this$0");
        return pool != null ? pool : field(worker, TOMCAT + "ThreadPoolExecutor$Worker", "this$0");
    }

    public static @Nullable Object queueOf(Object pool) {
        Object queue = field(pool, "java.util.concurrent.ThreadPoolExecutor", "workQueue");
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
