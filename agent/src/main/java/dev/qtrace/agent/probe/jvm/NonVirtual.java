package dev.qtrace.agent.probe.jvm;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;

/**
 * Calls that skip every override. The agent turns each {@code invokevirtual} here into an {@code invokespecial} as it
 * defines this class, which is how {@code super.getState()} is compiled. The verifier allows that only in a subclass,
 * but HotSpot does not verify the boot loader's classes unless it is told to. {@link BaseMethods} tests the result.
 */
final class NonVirtual {
    private NonVirtual() {}

    static long id(Thread thread) {
        return thread.getId();
    }

    static Thread.State state(Thread thread) {
        return thread.getState();
    }

    static StackTraceElement[] stack(Thread thread) {
        return thread.getStackTrace();
    }

    static StackTraceElement[] stack(Throwable thrown) {
        return thrown.getStackTrace();
    }

    static ForkJoinPool pool(ForkJoinWorkerThread worker) {
        return worker.getPool();
    }

    static long depth(ForkJoinPool pool) {
        return pool.getQueuedTaskCount() + pool.getQueuedSubmissionCount();
    }

    static boolean isTerminated(ForkJoinPool pool) {
        return pool.isTerminated();
    }
}
