package dev.qtrace.agent.probe.jvm;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Calls the JDK's own version of a method that the application may have overridden. No other class of the agent calls
 * such a method, which {@code ArchitectureTest} checks. Where overrides cannot be skipped, as with {@code -Xverify:all},
 * an object of the application's class is not called at all.
 */
public final class BaseMethods {
    public static final boolean SKIPS_OVERRIDES = skipsOverrides();

    private static final StackTraceElement[] NO_STACK = {};

    private BaseMethods() {}

    public static boolean isOfJdkClass(Object object) {
        return object.getClass().getClassLoader() == null;
    }

    static long id(Thread thread) {
        return isOfJdkClass(thread)
                ? thread.getId()
                : SKIPS_OVERRIDES ? NonVirtual.id(thread) : System.identityHashCode(thread);
    }

    public static Thread.State state(Thread thread) {
        if (isOfJdkClass(thread)) {
            return thread.getState();
        }
        if (SKIPS_OVERRIDES) {
            return NonVirtual.state(thread);
        }
        return LockSupport.getBlocker(thread) != null ? Thread.State.WAITING : Thread.State.RUNNABLE;
    }

    public static StackTraceElement[] stack(Thread thread) {
        return isOfJdkClass(thread) ? thread.getStackTrace() : SKIPS_OVERRIDES ? NonVirtual.stack(thread) : NO_STACK;
    }

    public static StackTraceElement[] stack(Throwable thrown) {
        return isOfJdkClass(thrown) ? thrown.getStackTrace() : SKIPS_OVERRIDES ? NonVirtual.stack(thrown) : NO_STACK;
    }

    /** Null if the pool cannot be asked for its {@link #depth}. */
    public static @Nullable ForkJoinPool pool(ForkJoinWorkerThread worker) {
        if (SKIPS_OVERRIDES) {
            return NonVirtual.pool(worker);
        }
        ForkJoinPool pool = isOfJdkClass(worker) ? worker.getPool() : null;
        return pool != null && isOfJdkClass(pool) ? pool : null;
    }

    public static long depth(ForkJoinPool pool) {
        return SKIPS_OVERRIDES ? NonVirtual.depth(pool) : pool.getQueuedTaskCount() + pool.getQueuedSubmissionCount();
    }

    public static boolean isTerminated(ForkJoinPool pool) {
        return SKIPS_OVERRIDES ? NonVirtual.isTerminated(pool) : pool.isTerminated();
    }

    private static boolean skipsOverrides() {
        try {
            return NonVirtual.stack(new Stackless()).length > 0;
        } catch (LinkageError verified) {
            return false;
        }
    }

    private static final class Stackless extends Exception {
        private static final long serialVersionUID = 1;

        @Override
        public StackTraceElement[] getStackTrace() {
            return new StackTraceElement[0];
        }
    }
}
