package dev.qtrace.agent.probe.jvm;

import org.jspecify.annotations.Nullable;

/**
 * The table of the JDK's private fields that the agent reads. Each is looked for alone when the agent starts. One that
 * this JVM lacks reads as null, so only what needs it is lost, and the trace names it.
 */
@SuppressWarnings("ImmutableEnumChecker") // The owner is a class of the JDK.
public enum JdkField {
    LOCK_SYNC(Use.LOCK_HOLDERS, In.LOCKS + "ReentrantLock#sync"),
    LOCK_OWNER(Use.LOCK_HOLDERS, In.LOCKS + "AbstractOwnableSynchronizer#exclusiveOwnerThread"),
    FIRST_READER(Use.LOCK_HOLDERS, In.READ_WRITE + "#firstReader"),
    LAST_READER(Use.LOCK_HOLDERS, In.READ_WRITE + "#cachedHoldCounter"),
    READER_HOLDS(Use.LOCK_HOLDERS, In.READ_WRITE + "$HoldCounter#count"),
    READER_ID(Use.LOCK_HOLDERS, In.READ_WRITE + "$HoldCounter#tid"),
    SYNCHRONIZER_STATE(Use.PERMITS, In.SYNC + "#state"),

    // A condition's nodes were renamed in Java 14. From Java 9 to 13 both synchronizers share one class of nodes.
    FIRST_WAITER(Use.WAKERS, In.SYNC + "$ConditionObject#firstWaiter"),
    NODE_THREAD(Use.WAKERS, In.SYNC + "$Node#waiter", In.SYNC + "$Node#thread"),
    NODE_STATUS(Use.WAKERS, In.SYNC + "$Node#status", In.SYNC + "$Node#waitStatus"),
    NEXT_WAITER(Use.WAKERS, In.SYNC + "$ConditionNode#nextWaiter", In.SYNC + "$Node#nextWaiter"),
    LONG_FIRST_WAITER(Use.WAKERS, In.LONG_SYNC + "$ConditionObject#firstWaiter"),
    LONG_NODE_THREAD(
            Use.WAKERS, In.LONG_SYNC + "$Node#waiter", In.LONG_SYNC + "$Node#thread", In.SYNC + "$Node#thread"),
    LONG_NODE_STATUS(
            Use.WAKERS, In.LONG_SYNC + "$Node#status", In.LONG_SYNC + "$Node#waitStatus", In.SYNC + "$Node#waitStatus"),
    LONG_NEXT_WAITER(
            Use.WAKERS,
            In.LONG_SYNC + "$ConditionNode#nextWaiter",
            In.LONG_SYNC + "$Node#nextWaiter",
            In.SYNC + "$Node#nextWaiter"),
    PHASER(Use.WAKERS, In.CONCURRENT + "Phaser$QNode#phaser"),

    FUTURE_CALLABLE(Use.TASKS, In.CONCURRENT + "FutureTask#callable"),
    FUTURE_RUNNER(Use.TASKS, In.CONCURRENT + "FutureTask#runner"),
    ADAPTED_TASK(Use.TASKS, In.CONCURRENT + "Executors$RunnableAdapter#task"),
    ASYNC_RUN_BODY(Use.TASKS, In.CONCURRENT + "CompletableFuture$AsyncRun#fn"),
    ASYNC_SUPPLY_BODY(Use.TASKS, In.CONCURRENT + "CompletableFuture$AsyncSupply#fn"),

    MESSAGE(Use.EXCEPTIONS, "java.lang.Throwable#detailMessage"),
    CAUSE(Use.EXCEPTIONS, "java.lang.Throwable#cause"),
    FUTURE_STATE(Use.EXCEPTIONS, In.CONCURRENT + "FutureTask#state"),
    FUTURE_OUTCOME(Use.EXCEPTIONS, In.CONCURRENT + "FutureTask#outcome"),
    STAGE_RESULT(Use.EXCEPTIONS, In.CONCURRENT + "CompletableFuture#result"),
    STAGE_THROWN(Use.EXCEPTIONS, In.CONCURRENT + "CompletableFuture$AltResult#ex"),
    // A fork-join task's exception is in a table up to Java 16, and in a node of its own since.
    FORK_JOIN_THROWN(
            Use.EXCEPTIONS, In.CONCURRENT + "ForkJoinTask$Aux#ex", In.CONCURRENT + "ForkJoinTask$ExceptionNode#ex"),

    THREAD_HOLDER(Use.POOLS_OF_NEWER_THREADS, "java.lang.Thread#holder"),
    THREAD_TASK(Use.POOLS, "java.lang.Thread$FieldHolder#task", "java.lang.Thread#target"),
    WORKER_POOL(Use.POOLS, In.POOL + "$Worker#this$0"),
    WORKER_THREAD(Use.POOLS, In.POOL + "$Worker#thread"),
    POOL_QUEUE(Use.POOLS, In.POOL + "#workQueue"),
    POOL_WORKERS(Use.POOLS, In.POOL + "#workers"),
    POOL_CONTROL(Use.POOLS, In.POOL + "#ctl"),
    POOL_MAXIMUM(Use.POOLS, In.POOL + "#maximumPoolSize"),
    POOL_COMPLETED(Use.POOLS, In.POOL + "#completedTaskCount"),
    WORKER_COMPLETED(Use.POOLS, In.POOL + "$Worker#completedTasks"),
    POOL_HANDLER(Use.POOLS, In.POOL + "#handler"),
    SET_MAP(Use.POOLS, "java.util.HashSet#map"),
    MAP_TABLE(Use.POOLS, "java.util.HashMap#table"),
    ENTRY_KEY(Use.POOLS, "java.util.HashMap$Node#key"),
    ENTRY_VALUE(Use.POOLS, "java.util.HashMap$Node#value"),
    ENTRY_NEXT(Use.POOLS, "java.util.HashMap$Node#next"),

    TIMER_QUEUE(Use.TIMERS, "java.util.TimerThread#queue"),
    TIMER_HEAP(Use.TIMERS, "java.util.TaskQueue#queue"),
    TIMER_TASK_DUE(Use.TIMERS, "java.util.TimerTask#nextExecutionTime"),
    SCHEDULED_TASK_DUE(Use.TIMERS, In.CONCURRENT + "ScheduledThreadPoolExecutor$ScheduledFutureTask#time"),

    STREAM_READER(Use.PIPES, "java.io.PipedInputStream#readSide"),
    STREAM_WRITER(Use.PIPES, "java.io.PipedInputStream#writeSide"),
    TEXT_READER(Use.PIPES, "java.io.PipedReader#readSide"),
    TEXT_WRITER(Use.PIPES, "java.io.PipedReader#writeSide"),

    PROCESS_ID(Use.PROCESSES, "java.lang.UNIXProcess#pid", "java.lang.ProcessImpl#pid"),
    PROCESS_OUTPUT(Use.PROCESSES, "java.lang.UNIXProcess#stdout", "java.lang.ProcessImpl#stdout"),
    PROCESS_ERRORS(Use.PROCESSES, "java.lang.UNIXProcess#stderr", "java.lang.ProcessImpl#stderr"),
    FILTERED_STREAM(Use.PROCESSES, "java.io.FilterInputStream#in"),

    DEQUE_RING(Use.PLAIN, "java.util.ArrayDeque#elements"),
    DEQUE_HEAD(Use.PLAIN, "java.util.ArrayDeque#head"),
    DEQUE_TAIL(Use.PLAIN, "java.util.ArrayDeque#tail"),
    LIST_SIZE(Use.PLAIN, "java.util.LinkedList#size"),
    HEAP_SIZE(Use.PLAIN, "java.util.PriorityQueue#size"),

    GROUP_THREADS(Use.THREAD_GROUPS, "java.lang.ThreadGroup#threads"),
    GROUP_CHILDREN(Use.THREAD_GROUPS, "java.lang.ThreadGroup#groups"),

    // The pollers that wake virtual threads moved into an object of their own in Java 22.
    READ_POLLERS_OF_21(Use.SOCKETS_OF_21, In.POLLER + "#READ_POLLERS"),
    WRITE_POLLERS_OF_21(Use.SOCKETS_OF_21, In.POLLER + "#WRITE_POLLERS"),
    POLLERS(Use.SOCKETS, In.POLLER + "#POLLERS"),
    READ_POLLERS(Use.SOCKETS, In.POLLER + "$Pollers#readPollers"),
    WRITE_POLLERS(Use.SOCKETS, In.POLLER + "$Pollers#writePollers"),
    POLLED_THREADS(Use.VIRTUAL, In.POLLER + "#map"),

    CARRIER(Use.VIRTUAL, "java.lang.VirtualThread#carrierThread"),
    TERMINATION(Use.VIRTUAL, "java.lang.VirtualThread#termination"),
    LATCH_SYNC(Use.VIRTUAL, In.CONCURRENT + "CountDownLatch#sync"),
    CONTINUATION(Use.VIRTUAL, "java.lang.Thread#cont"),
    VIRTUAL_IN_ROOT(Use.VIRTUAL, In.VM + "ThreadContainers$RootContainer$TrackingRootContainer#VTHREADS"),
    CONTAINERS(Use.VIRTUAL, In.VM + "ThreadContainers#CONTAINER_REGISTRY"),
    VIRTUAL_IN_POOL(Use.VIRTUAL, In.VM + "SharedThreadContainer#virtualThreads"),
    VIRTUAL_IN_EXECUTOR(Use.VIRTUAL, In.CONCURRENT + "ThreadPerTaskExecutor#threads"),
    FLOCKS_IN_USE(Use.VIRTUAL, In.FLOCK + "#THREAD_COUNT"),
    INNERMOST_SCOPE(Use.VIRTUAL, "java.lang.Thread#headStackableScopes"),
    OUTER_SCOPE(Use.VIRTUAL, In.VM + "StackableScope#previous"),
    SCOPE_FLOCK(Use.VIRTUAL, In.FLOCK + "$ThreadContainerImpl#flock"),
    SCOPE_KEY(Use.VIRTUAL, In.FLOCK + "$ThreadContainerImpl#key"),
    VIRTUAL_IN_FLOCK(Use.VIRTUAL, In.FLOCK + "#threads");

    public final Use use;

    /** As {@code java.lang.Thread#holder}: the first of the names that it has had. */
    public final String path;

    /** {@link Fields#ABSENT} if this JVM lacks the field. */
    public final long offset;

    private final @Nullable Class<?> owner;

    /** A name in capitals is a constant's. */
    JdkField(Use use, String... paths) {
        this.use = use;
        path = paths[0];
        Class<?> type = null;
        long found = Fields.ABSENT;
        for (int index = 0; index < paths.length && found == Fields.ABSENT && use.applies; index++) {
            int hash = paths[index].indexOf('#');
            String field = paths[index].substring(hash + 1);
            type = Fields.bootClass(paths[index].substring(0, hash));
            if (type != null) {
                found = Character.isUpperCase(field.charAt(0))
                        ? Fields.findStatic(type, field)
                        : Fields.find(type, field);
            }
        }
        offset = found;
        owner = found == Fields.ABSENT ? null : type;
    }

    /** Whether this version of Java should have the field, and this JVM does not. */
    public boolean isMissing() {
        return use.applies && owner == null;
    }

    public boolean isIn(@Nullable Object target) {
        return owner != null && owner.isInstance(target);
    }

    /** A reference field's value; null also if the target has no such field. */
    public @Nullable Object of(@Nullable Object target) {
        return isIn(target) ? Fields.follow(target, offset) : null;
    }

    /** An int field's value; 0 also if the target has no such field. */
    public int intOf(@Nullable Object target) {
        return target != null && isIn(target) ? Fields.getInt(target, offset) : 0;
    }

    public long longOf(@Nullable Object target) {
        return target != null && isIn(target) ? Fields.getLong(target, offset) : 0;
    }

    /** A constant's value, which HotSpot keeps in its class's object; null until that class is initialised. */
    public @Nullable Object constant() {
        return Fields.follow(owner, offset);
    }

    /** What needs a field, in words for the user. */
    public enum Use {
        LOCK_HOLDERS("the holders of locks"),
        PERMITS("the free permits of semaphores"),
        WAKERS("the threads that end waits"),
        TASKS("the tasks inside futures"),
        EXCEPTIONS("the exceptions of failed tasks"),
        POOLS("the workers, tasks and rejections of pools"),
        POOLS_OF_NEWER_THREADS(POOLS.words, Fields.JAVA >= 19),
        TIMERS("late timers"),
        PIPES("the other ends of pipes"),
        PROCESSES("the unread output of child processes"),
        PLAIN("growing plain collections"),
        THREAD_GROUPS("the threads of a thread group that is locked", Fields.JAVA < 19),
        SOCKETS("the peers of virtual threads' sockets", Fields.JAVA >= 22),
        SOCKETS_OF_21(SOCKETS.words, Fields.JAVA >= 19 && Fields.JAVA < 22),
        VIRTUAL("virtual threads", Fields.JAVA >= 19);

        public final String words;
        final boolean applies;

        Use(String words) {
            this(words, true);
        }

        Use(String words, boolean applies) {
            this.words = words;
            this.applies = applies;
        }
    }

    /** The starts of the paths. */
    private static final class In {
        static final String CONCURRENT = "java.util.concurrent.";
        static final String LOCKS = CONCURRENT + "locks.";
        static final String SYNC = LOCKS + "AbstractQueuedSynchronizer";
        static final String LONG_SYNC = LOCKS + "AbstractQueuedLongSynchronizer";
        static final String READ_WRITE = LOCKS + "ReentrantReadWriteLock$Sync";
        static final String POOL = CONCURRENT + "ThreadPoolExecutor";
        static final String POLLER = "sun.nio.ch.Poller";
        static final String VM = "jdk.internal.vm.";
        static final String FLOCK = "jdk.internal.misc.ThreadFlock";
    }
}
