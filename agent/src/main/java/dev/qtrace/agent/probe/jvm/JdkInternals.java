package dev.qtrace.agent.probe.jvm;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.AbstractQueuedSynchronizer.ConditionObject;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Facts that the JDK keeps in private fields. Each is null where this JVM lacks a {@link JdkField}. */
public final class JdkInternals {
    public static final String PHASER_NODE_NAME = "java.util.concurrent.Phaser$QNode";

    // The compiler folds these, and not the fields of a JdkField.
    private static final long THREAD_ID = Fields.find(Thread.class, "tid");
    private static final long SYNC = JdkField.LOCK_SYNC.offset;
    private static final long FIRST_WAITER = JdkField.FIRST_WAITER.offset;
    private static final long CALLABLE = JdkField.FUTURE_CALLABLE.offset;

    private static final @Nullable Class<?> UNFAIR =
            Fields.bootClass("java.util.concurrent.locks.ReentrantLock$NonfairSync");
    private static final @Nullable Class<?> ADAPTER =
            Fields.bootClass("java.util.concurrent.Executors$RunnableAdapter");
    private static final @Nullable Class<?> ASYNC_RUN =
            Fields.bootClass("java.util.concurrent.CompletableFuture$AsyncRun");
    private static final @Nullable Class<?> ASYNC_SUPPLY =
            Fields.bootClass("java.util.concurrent.CompletableFuture$AsyncSupply");

    /** Set in a node's status while it is on its condition, in both encodings. */
    private static final int ON_CONDITION = 2;

    private static final int MOST_CAUSES = 32;
    private static final int MOST_ENTRIES = 4096;

    private JdkInternals() {}

    /** Reads the field, because a subclass can override {@code getId}. */
    @Hot
    public static long id(Thread thread) {
        return THREAD_ID == Fields.ABSENT ? BaseMethods.id(thread) : Fields.getLong(thread, THREAD_ID);
    }

    /** Whether it is one of the agent's private loaders. */
    public static boolean isAgents(@Nullable ClassLoader loader) {
        return loader != null && loader.getClass().getName().equals("dev.qtrace.agent.boot.PrivateLoader");
    }

    public static boolean isVirtual(Thread thread) {
        return thread.getClass().getName().equals("java.lang.VirtualThread");
    }

    /** Not {@code isFair()}: that loads the fair lock's class, which slows every other ReentrantLock in the JVM down. */
    @Hot
    public static boolean isUnfair(ReentrantLock lock) {
        Object synchronizer = Fields.follow(lock, SYNC);
        return synchronizer != null && synchronizer.getClass() == UNFAIR;
    }

    /** The thread that holds a {@code ReentrantLock} or an ownable synchronizer. */
    public static @Nullable Thread owner(@Nullable Object lock) {
        return (Thread) JdkField.LOCK_OWNER.of(lock instanceof ReentrantLock ? Fields.follow(lock, SYNC) : lock);
    }

    /** The id of one holder of the read lock on which {@code blocker} parks threads, or 0. It remembers its first and last. */
    public static long reader(@Nullable Object blocker) {
        Object first = JdkField.FIRST_READER.of(blocker);
        if (first instanceof Thread) {
            return id((Thread) first);
        }
        Object last = JdkField.LAST_READER.of(blocker);
        return JdkField.READER_HOLDS.intOf(last) > 0 ? JdkField.READER_ID.longOf(last) : 0;
    }

    /** A semaphore's permits or a latch's count, given its synchronizer; 0 if unknown. */
    public static int state(@Nullable Object synchronizer) {
        return JdkField.SYNCHRONIZER_STATE.intOf(synchronizer);
    }

    /** What a park blocker stands for: itself, unless it is the node that a phaser makes for each wait. */
    public static Object waitedOn(Object blocker) {
        Object phaser = JdkField.PHASER.of(blocker);
        return phaser != null ? phaser : blocker;
    }

    /** The thread that runs it, if it is a {@code FutureTask}. */
    public static @Nullable Thread runner(@Nullable Object task) {
        return (Thread) JdkField.FUTURE_RUNNER.of(task);
    }

    /** From Java 25, a write lock's conditions belong to the synchronizer whose state is a long. */
    @Hot
    public static @Nullable Object firstNode(Condition condition) {
        return condition instanceof ConditionObject
                ? Fields.follow(condition, FIRST_WAITER)
                : JdkField.LONG_FIRST_WAITER.of(condition);
    }

    public static @Nullable Object nextNode(Object node) {
        return (JdkField.NEXT_WAITER.isIn(node) ? JdkField.NEXT_WAITER : JdkField.LONG_NEXT_WAITER).of(node);
    }

    /** The thread of a condition's node, unless it has timed out or been interrupted. */
    public static @Nullable Thread waiter(Object node) {
        boolean ofInt = JdkField.NODE_THREAD.isIn(node);
        int status = (ofInt ? JdkField.NODE_STATUS : JdkField.LONG_NODE_STATUS).intOf(node);
        return (status & ON_CONDITION) == 0
                ? null
                : (Thread) (ofInt ? JdkField.NODE_THREAD : JdkField.LONG_NODE_THREAD).of(node);
    }

    /** The entries of a {@code HashMap}, read without its owner's lock. */
    public static List<Object> entriesOf(@Nullable Object map) {
        Object table = JdkField.MAP_TABLE.of(map);
        List<Object> entries = new ArrayList<>();
        for (Object first : table instanceof Object[] ? (Object[]) table : new Object[0]) {
            for (Object node = first;
                    node != null && entries.size() < MOST_ENTRIES;
                    node = JdkField.ENTRY_NEXT.of(node)) {
                entries.add(node);
            }
        }
        return entries;
    }

    /** The class of an element, or of the application's task inside one of the JDK's wrappers. */
    public static String taskClass(Object element) {
        Object task = null;
        if (element instanceof FutureTask) {
            task = Fields.follow(element, CALLABLE);
            if (task != null && task.getClass() == ADAPTER) {
                task = Fields.follow(task, JdkField.ADAPTED_TASK.offset);
            }
        } else if (element.getClass() == ASYNC_RUN) {
            task = Fields.follow(element, JdkField.ASYNC_RUN_BODY.offset);
        } else if (element.getClass() == ASYNC_SUPPLY) {
            task = Fields.follow(element, JdkField.ASYNC_SUPPLY_BODY.offset);
        }
        return (task == null ? element : task).getClass().getName();
    }

    /** Runs no override of the application's. Some of the JDK's exceptions, such as RemoteException, ask their cause. */
    public static @Nullable String message(Throwable thrown) {
        Throwable link = thrown;
        for (int seen = 0; link != null && BaseMethods.isOfJdkClass(link) && seen < MOST_CAUSES; seen++) {
            link = cause(link);
        }
        return link == null ? thrown.getMessage() : (String) JdkField.MESSAGE.of(thrown);
    }

    /** The last in its chain of causes; null if it has no cause. */
    public static @Nullable Throwable rootCause(Throwable thrown) {
        Throwable root = null;
        Throwable cause = cause(thrown);
        for (int seen = 0; cause != null && seen < MOST_CAUSES; seen++) {
            root = cause;
            cause = cause(cause);
        }
        return root;
    }

    @SuppressWarnings("ReferenceEquality") // An exception without a cause points at itself.
    public static @Nullable Throwable cause(Throwable thrown) {
        Throwable cause = BaseMethods.isOfJdkClass(thrown) ? thrown.getCause() : (Throwable) JdkField.CAUSE.of(thrown);
        return cause == thrown ? null : cause;
    }
}
