package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.Fields;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** The table of probes in methods outside the queues: where a worker starts, a task is rejected, a thread is woken, a collection is asked for, or something dies. */
public final class Hooks {
    private static final String JDK = "java/util/concurrent/";

    private static final String EXECUTORS = "ExecutorProbes.";
    private static final String BLOCKERS = "BlockerProbes.";
    private static final String STAGES = "StageProbes.";
    private static final String STREAMS = "StreamProbes.";
    private static final String PLAIN = "PlainProbes.";
    private static final String DEQUE = "java/util/ArrayDeque";
    private static final String LIST = "java/util/LinkedList";
    private static final String HEAP = "java/util/PriorityQueue";
    private static final String CHANNEL = Families.KOTLIN + "channels/BufferedChannel";
    private static final String STAGE = JDK + "CompletableFuture";
    private static final String PARKING = JDK + "locks/LockSupport";
    private static final String THROWABLE = "(Ljava/lang/Throwable;)";

    public static final String JDK_POOL = JDK + "ThreadPoolExecutor";
    public static final String TOMCAT_POOL = "org/apache/tomcat/util/threads/ThreadPoolExecutor";

    /** Stands for {@code this} among a hook's arguments. */
    public static final String THIS = "this";
    /** Stands for the method's first parameter. Any other argument is a field of {@code this}. */
    public static final String PARAMETER = "#1";

    /** Stands for its second parameter, after a first that is an object. */
    public static final String SECOND_PARAMETER = "#2";

    public static final int ON_ENTRY = -1;

    private static final List<Hook> HOOKS = Arrays.asList(
            new Hook("java/lang/Thread", "dispatchUncaughtException" + THROWABLE, EXECUTORS + "threadDying", PARAMETER),
            new Hook("java/lang/Throwable", "fillInStackTrace()", EXECUTORS + "exceptionMade", THIS)
                    .before(Opcodes.ARETURN),
            new Hook("java/lang/System", "gc(", BLOCKERS + "collecting"),
            new Hook(JDK_POOL, "runWorker(", EXECUTORS + "workerStarted", "workQueue", THIS),
            new Hook(JDK_POOL, "reject(", EXECUTORS + "rejecting", "workQueue", "handler", "ctl"),
            new Hook(JDK_POOL + "$Worker", "<init>(L" + JDK_POOL + ";", EXECUTORS + "workerAdded", PARAMETER),
            new Hook(PARKING, "park(Ljava/lang/Object;", BLOCKERS + "parking", PARAMETER),
            new Hook(PARKING, "parkNanos(Ljava/lang/Object;", BLOCKERS + "parking", PARAMETER),
            new Hook(PARKING, "unpark(", BLOCKERS + "unparking", PARAMETER),
            new Hook(JDK + "CountDownLatch", "countDown(", BLOCKERS + "countingDown", "sync"),
            new Hook(
                    Fields.JAVA == 8 ? "java/lang/UNIXProcess" : "java/lang/ProcessImpl",
                    "initStreams(",
                    BLOCKERS + "processStarted",
                    THIS),
            new Hook(JDK + "FutureTask", "setException(", STAGES + "failing", PARAMETER),
            new Hook(JDK + "FutureTask", "report(", STAGES + "reading", "outcome").before(Opcodes.ATHROW),
            new Hook(STAGE, "encodeThrowable" + THROWABLE, STAGES + "failing", PARAMETER),
            new Hook(STAGE, "encodeThrowable(", STAGES + "failingAfter", PARAMETER, SECOND_PARAMETER),
            new Hook(STAGE, "reportGet(", STAGES + "reading", PARAMETER).before(Opcodes.ATHROW),
            new Hook(STAGE, "reportJoin(", STAGES + "reading", PARAMETER).before(Opcodes.ATHROW),
            new Hook(STAGE, "uniHandle(", STAGES + "reading", PARAMETER),
            new Hook(STAGE, "uniExceptionally(", STAGES + "reading", PARAMETER),
            new Hook(STAGE, "uniWhenComplete(", STAGES + "reading", PARAMETER),
            new Hook(STAGE, "tryPushStack(", STAGES + "depending", THIS, "result", PARAMETER),
            new Hook(JDK + "ForkJoinTask", "doExec(", EXECUTORS + "forkedTaskStarting", THIS)
                    .onExit(EXECUTORS + "forkedTaskEnded"),
            taskFailure(JDK + "ForkJoinTask", "setExceptionalCompletion"),
            taskFailure(JDK + "ForkJoinTask", "trySetException"),
            new Hook(TOMCAT_POOL, "runWorker(", EXECUTORS + "workerStarted", "workQueue", THIS),
            // When its handler throws, Tomcat's pool tries the queue again, and only then gives up.
            new Hook(TOMCAT_POOL, "reject(", EXECUTORS + "rejecting", "workQueue", "handler", "ctl")
                    .before(Opcodes.RETURN),
            new Hook(TOMCAT_POOL, "execute(", EXECUTORS + "rejecting", "workQueue", "handler", "ctl")
                    .before(Opcodes.ATHROW),
            new Hook(
                            "org/eclipse/jetty/util/thread/QueuedThreadPool",
                            "execute(",
                            EXECUTORS + "rejectingByOwnCount",
                            "_jobs")
                    .before(Opcodes.ATHROW),
            taskFailure("io/netty/util/concurrent/PromiseTask", "setFailureInternal"),
            taskFailure(
                    "com/google/common/util/concurrent/TrustedListenableFutureTask$TrustedFutureInterruptibleTask",
                    "afterRanInterruptiblyFailure"),
            new Hook(Families.KAFKA + "*KafkaConsumer", "poll(", STREAMS + "polling", "subscriptions")
                    .onExit(STREAMS + "polled"),
            new Hook(Families.KAFKA + "*KafkaConsumer", "seek(", STREAMS + "seeking", "subscriptions"),
            new Hook(Families.KAFKA + "ConsumerRecord", "value(", STREAMS + "reading", THIS),
            new Hook(CHANNEL, "send(", STREAMS + "sending", THIS, SECOND_PARAMETER),
            new Hook(CHANNEL, "receive(", STREAMS + "receiving", THIS, PARAMETER),
            new Hook(CHANNEL, "receiveCatching-", STREAMS + "receiving", THIS, PARAMETER),
            new Hook(CHANNEL, "registerSelectForReceive(", STREAMS + "receiving", THIS, THIS),
            new Hook(CHANNEL + "$BufferedChannelIterator", "hasNext(", STREAMS + "receiving", "this$0", PARAMETER),
            new Hook(Families.KOTLIN + "DispatchedTask", "run(", EXECUTORS + "forkedTaskStarting", THIS)
                    .onExit(EXECUTORS + "forkedTaskEnded"),
            new Hook(DEQUE, "addFirst(", PLAIN + "addingToRing", THIS, PARAMETER, "elements", "head", "tail"),
            new Hook(DEQUE, "addLast(", PLAIN + "addingToRing", THIS, PARAMETER, "elements", "head", "tail"),
            new Hook(DEQUE, "pollFirst(", PLAIN + "removingFromRing", THIS, "elements", "head", "tail"),
            new Hook(DEQUE, "pollLast(", PLAIN + "removingFromRing", THIS, "elements", "head", "tail"),
            new Hook(DEQUE, "delete(", PLAIN + "removingFromRing", THIS, "elements", "head", "tail"),
            new Hook(DEQUE, Fields.JAVA == 8 ? "doubleCapacity(" : "grow(", PLAIN + "growing", THIS, "elements"),
            new Hook(LIST, "linkFirst(", PLAIN + "adding", THIS, PARAMETER, "size"),
            new Hook(LIST, "linkLast(", PLAIN + "adding", THIS, PARAMETER, "size"),
            new Hook(LIST, "linkBefore(", PLAIN + "adding", THIS, PARAMETER, "size"),
            new Hook(LIST, "unlink", PLAIN + "removing", THIS, "size"),
            new Hook(HEAP, "offer(", PLAIN + "addingToHeap", THIS, PARAMETER, "size"),
            new Hook(HEAP, "poll(", PLAIN + "removing", THIS, "size"),
            new Hook(HEAP, "removeAt(", PLAIN + "removing", THIS, "size"),
            new Hook(HEAP, "grow(", PLAIN + "growing", THIS, "queue"));

    private Hooks() {}

    static boolean hasHooks(String className) {
        return Items.any(HOOKS, hook -> Glob.matches(hook.className, className));
    }

    /** Null for a method with no hook. A method or a field that a version lacks is passed over. */
    public static @Nullable Hook of(ClassShape shape, MethodShape method) {
        return Items.find(HOOKS, hook -> Glob.matches(hook.className, shape.name) && hook.fits(shape, method));
    }

    /** The method that a probe of the class's was meant for, if the class has no place for that probe; else null. */
    public static @Nullable String missingIn(ClassShape shape) {
        Set<String> placed = new HashSet<>();
        for (MethodShape method : shape.methods.values()) {
            Hook hook = of(shape, method);
            if (hook != null) {
                placed.add(hook.probe);
            }
        }
        Hook missing = Items.find(HOOKS, hook -> hook.className.equals(shape.name) && !placed.contains(hook.probe));
        return missing == null ? null : missing.signature.split("\\(", 2)[0];
    }

    private static Hook taskFailure(String className, String method) {
        return new Hook(className, method.concat(THROWABLE), EXECUTORS + "taskFailed", PARAMETER);
    }

    /** A call of a probe that takes objects and int fields, and returns nothing. */
    public static final class Hook {
        /** As {@code Class.method}. */
        public final String probe;

        public final String[] arguments;
        /** The call comes before each instruction with this opcode, or else on entry. */
        public int before = ON_ENTRY;

        /** A second probe with the same arguments, which is called before each return. */
        public @Nullable String exitProbe;

        private final String className;
        /** The start of the method's name and descriptor. */
        private final String signature;

        Hook(String className, String signature, String probe, String... arguments) {
            this.className = className;
            this.signature = signature;
            this.probe = probe;
            this.arguments = arguments;
        }

        Hook before(int opcode) {
            before = opcode;
            return this;
        }

        Hook onExit(String secondProbe) {
            exitProbe = secondProbe;
            return this;
        }

        private boolean fits(ClassShape shape, MethodShape method) {
            boolean fits = method.name.concat(method.descriptor).startsWith(signature);
            for (String argument : arguments) {
                String type = argument.equals(THIS) ? "L" : shape.fields.get(argument);
                fits &= argument.startsWith("#")
                        || (!method.isStatic() && type != null && "L[I".indexOf(type.charAt(0)) >= 0);
            }
            return fits;
        }
    }
}
