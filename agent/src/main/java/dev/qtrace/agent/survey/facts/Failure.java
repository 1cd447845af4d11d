package dev.qtrace.agent.survey.facts;

import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import org.jspecify.annotations.Nullable;

/** An exception, with its root cause. Its message is never read. */
public final class Failure {
    public final String exception;
    public final Frames stack;
    public final @Nullable String cause;
    public final @Nullable Frames causeStack;

    /** The field of the failed future that holds it. */
    public @Nullable FieldPath path;

    public Failure(Throwable thrown) {
        Throwable root = JdkInternals.rootCause(thrown);
        exception = thrown.getClass().getName();
        stack = new Frames(BaseMethods.stack(thrown), Frames.MOST);
        cause = root == null ? null : root.getClass().getName();
        causeStack = Frames.of(root);
    }

    /** The same for exceptions of one class from one place. */
    public long fingerprint() {
        return (stack.hash * 31 + (causeStack == null ? 0 : causeStack.hash)) * 31 + exception.hashCode();
    }
}
