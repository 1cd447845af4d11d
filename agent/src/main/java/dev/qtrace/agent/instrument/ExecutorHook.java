package dev.qtrace.agent.instrument;

import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;

/** A probe in a method outside the queues: where a worker starts, a task is rejected, or something dies. */
final class ExecutorHook extends MethodVisitor {
    private static final String JDK = "java/util/concurrent/";
    private static final String TAKES_THROWABLE = "(" + ProbeCalls.THROWABLE + ")";
    private static final String OBJECTS = ProbeCalls.OBJECT + ProbeCalls.OBJECT;

    private static final String WORKER = "workerStarted";
    private static final String REJECTION = "rejecting";
    private static final String OWN_REJECTION = "rejectingByOwnCount";
    private static final String TASK = "taskFailed";

    /** Class, method and probe. A method that a version lacks is passed over. */
    private static final String[][] HOOKS = {
        {"java/lang/Thread", "dispatchUncaughtException", "threadDying"},
        {JDK + "ThreadPoolExecutor", "runWorker", WORKER},
        {JDK + "ThreadPoolExecutor", "reject", REJECTION},
        {JDK + "FutureTask", "setException", TASK},
        {JDK + "CompletableFuture", "completeThrowable", TASK},
        {JDK + "ForkJoinTask", "setExceptionalCompletion", TASK},
        {JDK + "ForkJoinTask", "trySetException", TASK},
        {"org/apache/tomcat/util/threads/ThreadPoolExecutor", "runWorker", WORKER},
        {"org/eclipse/jetty/util/thread/QueuedThreadPool", "execute", OWN_REJECTION},
        {"io/netty/util/concurrent/PromiseTask", "setFailureInternal", TASK},
        {
            "com/google/common/util/concurrent/TrustedListenableFutureTask$TrustedFutureInterruptibleTask",
            "afterRanInterruptiblyFailure",
            TASK
        },
    };

    private final ClassShape shape;
    private final String probe;

    private ExecutorHook(MethodVisitor next, ClassShape shape, String probe) {
        super(Opcodes.ASM9, next);
        this.shape = shape;
        this.probe = probe;
    }

    static boolean hasHooks(String className) {
        for (String[] hook : HOOKS) {
            if (hook[0].equals(className)) {
                return true;
            }
        }
        return false;
    }

    /** Returns {@code next} itself for a method with no hook. */
    static MethodVisitor around(MethodVisitor next, ClassShape shape, MethodShape method) {
        for (String[] hook : HOOKS) {
            if (hook[0].equals(shape.name) && hook[1].equals(method.name) && fits(hook[2], shape, method)) {
                return new ExecutorHook(next, shape, hook[2]);
            }
        }
        return next;
    }

    private static boolean fits(String probe, ClassShape shape, MethodShape method) {
        if ((method.access & Opcodes.ACC_STATIC) != 0) {
            return false;
        }
        if (probe.equals(OWN_REJECTION)) {
            return shape.fields.containsKey("_jobs");
        }
        if (probe.equals(REJECTION)) {
            return shape.fields.containsKey("workQueue")
                    && shape.fields.containsKey("handler")
                    && "Ljava/util/concurrent/atomic/AtomicInteger;".equals(shape.fields.get("ctl"));
        }
        return probe.equals(WORKER)
                ? shape.fields.containsKey("workQueue")
                : method.descriptor.startsWith(TAKES_THROWABLE);
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (probe.equals(WORKER)) {
            load("workQueue");
            super.visitVarInsn(Opcodes.ALOAD, 0);
            call("(" + OBJECTS + ")V");
        } else if (probe.equals(REJECTION)) {
            load("workQueue");
            load("handler");
            load("ctl");
            call("(" + OBJECTS + "Ljava/util/concurrent/atomic/AtomicInteger;)V");
        } else if (!probe.equals(OWN_REJECTION)) {
            super.visitVarInsn(Opcodes.ALOAD, 1);
            call(TAKES_THROWABLE + "V");
        }
    }

    @Override
    public void visitInsn(int opcode) {
        if (opcode == Opcodes.ATHROW && probe.equals(OWN_REJECTION)) {
            load("_jobs");
            call("(" + ProbeCalls.OBJECT + ")V");
        }
        super.visitInsn(opcode);
    }

    @Override
    public void visitMaxs(int maxStack, int maxLocals) {
        super.visitMaxs(maxStack + 3, maxLocals);
    }

    private void load(String field) {
        super.visitVarInsn(Opcodes.ALOAD, 0);
        super.visitFieldInsn(Opcodes.GETFIELD, shape.name, field, shape.fields.get(field));
    }

    private void call(String descriptor) {
        ProbeCalls.call(mv, "ExecutorProbes", probe, descriptor);
    }
}
