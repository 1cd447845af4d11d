package dev.qtrace.agent.probe.jvm;

import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer;
import java.util.concurrent.locks.AbstractQueuedSynchronizer.ConditionObject;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Facts that the JDK keeps in private fields. Each is null where this JVM's classes have another shape. */
public final class JdkInternals {
    public static final String PHASER_NODE_NAME = "java.util.concurrent.Phaser$QNode";

    private static final String SYNCHRONIZER = "java.util.concurrent.locks.AbstractQueuedSynchronizer";

    private static final long THREAD_ID = Fields.find(Thread.class, "tid");
    private static final long SYNC = Fields.find(ReentrantLock.class, "sync");
    private static final @Nullable Class<?> UNFAIR = bootClass("java.util.concurrent.locks.ReentrantLock$NonfairSync");
    private static final long OWNER = Fields.find(AbstractOwnableSynchronizer.class, "exclusiveOwnerThread");
    private static final long STATE = Fields.find(SYNCHRONIZER, "state");
    private static final long FIRST_WAITER = Fields.find(ConditionObject.class, "firstWaiter");

    // A condition's nodes were renamed in Java 14. The second name of each pair is the older one.
    private static final long NODE_THREAD = either("$Node", "waiter", "thread");
    private static final long NODE_STATUS = either("$Node", "status", "waitStatus");
    private static final long NEXT_CONDITION_NODE = Fields.find(SYNCHRONIZER + "$ConditionNode", "nextWaiter");
    private static final long NEXT_WAITER =
            NEXT_CONDITION_NODE != Fields.ABSENT ? NEXT_CONDITION_NODE : either("$Node", "nextWaiter", "nextWaiter");

    /** Set in a node's status while it is on its condition, in both encodings. */
    private static final int ON_CONDITION = 2;

    private static final long CALLABLE = Fields.find(FutureTask.class, "callable");
    private static final long RUNNER = Fields.find(FutureTask.class, "runner");
    private static final @Nullable Class<?> ADAPTER = bootClass("java.util.concurrent.Executors$RunnableAdapter");
    private static final long ADAPTED = ADAPTER == null ? Fields.ABSENT : Fields.find(ADAPTER, "task");
    private static final @Nullable Class<?> ASYNC_RUN = bootClass("java.util.concurrent.CompletableFuture$AsyncRun");
    private static final long RUN_BODY = ASYNC_RUN == null ? Fields.ABSENT : Fields.find(ASYNC_RUN, "fn");
    private static final @Nullable Class<?> ASYNC_SUPPLY =
            bootClass("java.util.concurrent.CompletableFuture$AsyncSupply");
    private static final long SUPPLY_BODY = ASYNC_SUPPLY == null ? Fields.ABSENT : Fields.find(ASYNC_SUPPLY, "fn");
    private static final @Nullable Class<?> PHASER_NODE = bootClass(PHASER_NODE_NAME);
    private static final long PHASER = PHASER_NODE == null ? Fields.ABSENT : Fields.find(PHASER_NODE, "phaser");
    private static final long MESSAGE = Fields.find(Throwable.class, "detailMessage");
    private static final long CAUSE = Fields.find(Throwable.class, "cause");

    private JdkInternals() {}

    /** Reads the field, because a subclass can override {@code getId}. */
    @Hot
    public static long id(Thread thread) {
        return THREAD_ID == Fields.ABSENT ? thread.getId() : Fields.ACCESS.getLong(thread, THREAD_ID);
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
        Object synchronizer = lock instanceof ReentrantLock ? Fields.follow(lock, SYNC) : lock;
        return synchronizer instanceof AbstractOwnableSynchronizer ? (Thread) Fields.follow(synchronizer, OWNER) : null;
    }

    /** A semaphore's permits or a latch's count, given its synchronizer; 0 if unknown. */
    public static int state(@Nullable Object synchronizer) {
        return synchronizer instanceof AbstractQueuedSynchronizer && STATE != Fields.ABSENT
                ? Fields.ACCESS.getInt(synchronizer, STATE)
                : 0;
    }

    /** What a park blocker stands for: itself, unless it is the node that a phaser makes for each wait. */
    public static Object waitedOn(Object blocker) {
        Object phaser = blocker.getClass() == PHASER_NODE ? Fields.follow(blocker, PHASER) : null;
        return phaser != null ? phaser : blocker;
    }

    public static @Nullable Thread runner(FutureTask<?> task) {
        return (Thread) Fields.follow(task, RUNNER);
    }

    public static @Nullable Object firstNode(ConditionObject condition) {
        return Fields.follow(condition, FIRST_WAITER);
    }

    public static @Nullable Object nextNode(Object node) {
        return Fields.follow(node, NEXT_WAITER);
    }

    /** The thread of a condition's node, unless it has timed out or been interrupted. */
    public static @Nullable Thread waiter(Object node) {
        boolean waiting = NODE_STATUS != Fields.ABSENT && (Fields.ACCESS.getInt(node, NODE_STATUS) & ON_CONDITION) != 0;
        return waiting ? (Thread) Fields.follow(node, NODE_THREAD) : null;
    }

    /** The class of an element, or of the application's task inside one of the JDK's wrappers. */
    public static String taskClass(Object element) {
        Object task = null;
        if (element instanceof FutureTask) {
            task = Fields.follow(element, CALLABLE);
            if (task != null && task.getClass() == ADAPTER) {
                task = Fields.follow(task, ADAPTED);
            }
        } else if (element.getClass() == ASYNC_RUN) {
            task = Fields.follow(element, RUN_BODY);
        } else if (element.getClass() == ASYNC_SUPPLY) {
            task = Fields.follow(element, SUPPLY_BODY);
        }
        return (task == null ? element : task).getClass().getName();
    }

    /** Runs no override of the application's. */
    public static @Nullable String message(Throwable thrown) {
        return isFromJdk(thrown) ? thrown.getMessage() : (String) Fields.follow(thrown, MESSAGE);
    }

    @SuppressWarnings("ReferenceEquality") // An exception without a cause points at itself.
    public static @Nullable Throwable cause(Throwable thrown) {
        Throwable cause = isFromJdk(thrown) ? thrown.getCause() : (Throwable) Fields.follow(thrown, CAUSE);
        return cause == thrown ? null : cause;
    }

    private static boolean isFromJdk(Throwable thrown) {
        return thrown.getClass().getClassLoader() == null;
    }

    private static long either(String nested, String name, String olderName) {
        long offset = Fields.find(SYNCHRONIZER + nested, name);
        return offset != Fields.ABSENT ? offset : Fields.find(SYNCHRONIZER + nested, olderName);
    }

    public static @Nullable Class<?> bootClass(String name) {
        try {
            return Class.forName(name, false, null);
        } catch (ClassNotFoundException absent) {
            return null;
        }
    }
}
