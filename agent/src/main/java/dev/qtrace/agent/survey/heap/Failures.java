package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.jvm.JdkField;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** Reads the exceptions that the JDK's futures hold, without running any code of the application's. */
final class Failures {

    private static final int EXCEPTIONAL = 3;

    private Failures() {}

    static boolean canHold(Object object) {
        return object instanceof FutureTask
                || object instanceof CompletableFuture
                || JdkField.FORK_JOIN_THROWN.isIn(object);
    }

    /** A cancellation is no failure. */
    static @Nullable Throwable heldBy(Object future) {
        Object thrown;
        if (future instanceof FutureTask) {
            thrown = JdkField.FUTURE_STATE.intOf(future) == EXCEPTIONAL ? JdkField.FUTURE_OUTCOME.of(future) : null;
        } else if (future instanceof CompletableFuture) {
            thrown = JdkField.STAGE_THROWN.of(JdkField.STAGE_RESULT.of(future));
        } else {
            thrown = JdkField.FORK_JOIN_THROWN.of(future);
        }
        return thrown instanceof Throwable && !(thrown instanceof CancellationException) ? (Throwable) thrown : null;
    }
}
