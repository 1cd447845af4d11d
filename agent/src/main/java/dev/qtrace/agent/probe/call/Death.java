package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import org.jspecify.annotations.Nullable;

/** An exception that ended a thread or a task. It keeps no reference to the exception. */
public final class Death extends Event {
    private static final int LONGEST_MESSAGE = 300;

    public final ThreadState thread;
    public final boolean ofTask;
    public final long time = Tracing.now();
    public final Thrown thrown;
    public final @Nullable Thrown rootCause;

    /** The exception's identity hash, by which {@link UnreadFailures} knows it. */
    public final int hash;

    public Death(ThreadState thread, boolean ofTask, Throwable exception, boolean withMessages) {
        this.thread = thread;
        this.ofTask = ofTask;
        hash = System.identityHashCode(exception);
        thrown = new Thrown(exception, withMessages);
        Throwable root = JdkInternals.rootCause(exception);
        rootCause = root == null ? null : new Thrown(root, withMessages);
    }

    /** One exception of the chain. */
    public static final class Thrown {
        public final String className;
        public final @Nullable String message;
        public final StackTraceElement[] stack;

        Thrown(Throwable exception, boolean withMessage) {
            className = exception.getClass().getName();
            String text = withMessage ? JdkInternals.message(exception) : null;
            message = text == null ? null : Text.cut(text, LONGEST_MESSAGE);
            stack = BaseMethods.stack(exception);
        }
    }
}
