package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.jvm.Fields;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the pool that a running thread works for, through the task that the thread was started with. */
public final class PoolWorkers {
    private static final long TARGET = Fields.find(Thread.class, "target");
    private static final long HOLDER = Fields.find(Thread.class, "holder");
    private static final long HELD_TASK = Fields.find("java.lang.Thread$FieldHolder", "task");

    private static final String TOMCAT = "org.apache.tomcat.util.threads.";

    private static final String NODE = "java.util.HashMap$Node";
    private static final int MOST_THREADS = 2000;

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

    /** Reads the set of workers without its lock, so one that comes or goes meanwhile can be missed. */
    public static List<Thread> threadsOf(Object pool) {
        Object set = field(pool, "java.util.concurrent.ThreadPoolExecutor", "workers");
        Object table = field(field(set, "java.util.HashSet", "map"), "java.util.HashMap", "table");
        List<Thread> threads = new ArrayList<>();
        for (Object first : table instanceof Object[] ? (Object[]) table : new Object[0]) {
            for (Object node = first; node != null && threads.size() < MOST_THREADS; node = field(node, NODE, "next")) {
                Object thread =
                        field(field(node, NODE, "key"), "java.util.concurrent.ThreadPoolExecutor$Worker", "thread");
                if (!(thread instanceof Thread)) {
                    break;
                }
                threads.add((Thread) thread);
            }
        }
        return threads;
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
