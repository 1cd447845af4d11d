package dev.qtrace.agent.survey.facts;

import dev.qtrace.agent.record.jvm.Frames;
import org.jspecify.annotations.Nullable;

/** An exception that a failed future still holds. Its message is never read. */
public final class Failure {
    public final String exception;
    public final Frames stack;
    public @Nullable String cause;
    public @Nullable Frames causeStack;
    public @Nullable FieldPath path;

    public Failure(String exception, Frames stack) {
        this.exception = exception;
        this.stack = stack;
    }

    /** The same for exceptions of one class from one place. */
    public long fingerprint() {
        return (stack.hash * 31 + (causeStack == null ? 0 : causeStack.hash)) * 31 + exception.hashCode();
    }
}
