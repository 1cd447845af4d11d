package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.blockers.Dependent;
import dev.qtrace.agent.probe.call.UnreadFailures;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkField;
import org.jspecify.annotations.Nullable;

/** Called where a {@code FutureTask} or {@code CompletableFuture} fails, has its failure read, or gets a dependent stage. */
public final class StageProbes {
    private static final @Nullable Class<?> WAITING_THREAD =
            Fields.bootClass("java.util.concurrent.CompletableFuture$Signaller");

    private StageProbes() {}

    public static void failing(Object exception) {
        ExecutorProbes.report((Throwable) exception, true, true);
    }

    /** A stage that only passes on the exception in its source's result has not failed itself. */
    @Guarded
    public static void failingAfter(Object exception, @Nullable Object sourceResult) {
        if (Switch.isOpen() && JdkField.STAGE_THROWN.of(sourceResult) != exception) {
            failing(exception);
        }
    }

    /** {@code outcome} is an exception or a stage's result, and on Java 8 also the stage itself. */
    @Guarded
    public static void reading(@Nullable Object outcome) {
        if (Switch.isOpen() && UnreadFailures.ADDED.get() != 0) {
            Object result = JdkField.STAGE_RESULT.isIn(outcome) ? JdkField.STAGE_RESULT.of(outcome) : outcome;
            Object exception = result instanceof Throwable ? result : JdkField.STAGE_THROWN.of(result);
            UnreadFailures.remove(exception);
            // A stage wraps what it throws in a CompletionException.
            UnreadFailures.remove(JdkField.CAUSE.of(exception));
        }
    }

    @Guarded
    public static void depending(Object future, @Nullable Object result, Object dependent) {
        if (Switch.isOpen()
                && result == null
                && dependent.getClass() != WAITING_THREAD
                && Tracing.STAGE_STACKS.take()
                && !Heap.isFull()) {
            new Dependent(future).offer();
        }
    }
}
