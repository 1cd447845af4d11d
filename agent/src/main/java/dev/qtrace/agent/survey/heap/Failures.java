package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.survey.facts.Failure;
import java.lang.reflect.Method;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** Reads the exceptions that the JDK's futures hold, without running any code of the application's. */
final class Failures {
    private static final String CONCURRENT = "java.util.concurrent.";
    private static final int EXCEPTIONAL = 3;
    private static final int MOST_CAUSES = 16;
    private static final long STATE = Fields.find(FutureTask.class, "state");
    private static final long OUTCOME = Fields.find(FutureTask.class, "outcome");
    private static final long RESULT = Fields.find(CompletableFuture.class, "result");
    private static final @Nullable Class<?> ALTERNATIVE =
            JdkInternals.bootClass(CONCURRENT + "CompletableFuture$AltResult");
    private static final long ALTERNATIVE_THROWN = Fields.find(CONCURRENT + "CompletableFuture$AltResult", "ex");

    // A fork-join task's exception is in a table up to Java 16, and in a node of its own since.
    private static final @Nullable Class<?> TABLE_ENTRY =
            JdkInternals.bootClass(CONCURRENT + "ForkJoinTask$ExceptionNode");
    private static final long ENTRY_THROWN = Fields.find(CONCURRENT + "ForkJoinTask$ExceptionNode", "ex");
    private static final @Nullable Class<?> TASK_NODE = JdkInternals.bootClass(CONCURRENT + "ForkJoinTask$Aux");
    private static final long NODE_THROWN = Fields.find(CONCURRENT + "ForkJoinTask$Aux", "ex");

    private Failures() {}

    static boolean canHold(Class<?> type) {
        return FutureTask.class.isAssignableFrom(type)
                || CompletableFuture.class.isAssignableFrom(type)
                || type == TABLE_ENTRY
                || type == TASK_NODE;
    }

    /** A cancellation is no failure. */
    static @Nullable Throwable heldBy(Object future) {
        Object thrown;
        if (future instanceof FutureTask) {
            boolean failed = STATE != Fields.ABSENT && Fields.ACCESS.getInt(future, STATE) == EXCEPTIONAL;
            thrown = failed ? Fields.follow(future, OUTCOME) : null;
        } else if (future instanceof CompletableFuture) {
            Object result = Fields.follow(future, RESULT);
            thrown = result != null && result.getClass() == ALTERNATIVE
                    ? Fields.follow(result, ALTERNATIVE_THROWN)
                    : null;
        } else {
            thrown = Fields.follow(future, future.getClass() == TABLE_ENTRY ? ENTRY_THROWN : NODE_THROWN);
        }
        return thrown instanceof Throwable && !(thrown instanceof CancellationException) ? (Throwable) thrown : null;
    }

    static Failure describe(Throwable thrown) throws ReflectiveOperationException {
        Failure failure = new Failure(thrown.getClass().getName(), stack(thrown));
        Throwable root = null;
        Throwable next = JdkInternals.cause(thrown);
        for (int depth = 0; next != null && depth < MOST_CAUSES; depth++) {
            root = next;
            next = JdkInternals.cause(next);
        }
        if (root != null) {
            failure.cause = root.getClass().getName();
            failure.causeStack = stack(root);
        }
        return failure;
    }

    /** Through the private method behind {@code getStackTrace}, which no subclass can override. */
    private static Frames stack(Throwable thrown) throws ReflectiveOperationException {
        Method stack = Throwable.class.getDeclaredMethod("getOurStackTrace");
        stack.setAccessible(true);
        return new Frames((StackTraceElement[]) stack.invoke(thrown), Frames.MOST);
    }
}
