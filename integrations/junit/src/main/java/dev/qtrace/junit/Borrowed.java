package dev.qtrace.junit;

import dev.qtrace.junit.recording.Internals;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.ForkJoinWorkerThread;

/**
 * The threads that work for one test without descending from it. The common pool's workers are everybody's, and on Java 25
 * inherit no mark at all. Nor does a thread that was made with inheritance turned off.
 */
final class Borrowed {
    private final Settings settings;

    /** The common pool's workers that were in a task when the test began, and have not been seen to leave it. */
    private final Set<Thread> taken = ConcurrentHashMap.newKeySet();

    Borrowed(Settings settings) {
        this.settings = settings;
        if (ForkJoinPool.commonPool().getPoolSize() > 0) {
            Internals.platformThreads().stream()
                    .filter(Borrowed::isInCommonTask)
                    .forEach(taken::add);
        }
    }

    void look() {
        taken.removeIf(worker -> !isInCommonTask(worker));
    }

    /** Those that are still at what was begun before the test. */
    Set<Thread> taken() {
        return taken;
    }

    /**
     * A test that runs alone has all of the common pool that was free. Otherwise a worker, like a thread without a mark, is the
     * test's while it is in the test's own code.
     */
    boolean includes(Thread thread, boolean marked) {
        boolean common = isCommonWorker(thread);
        if (taken.contains(thread) || (marked && !common)) {
            return false;
        }
        return (common && !settings.parallel())
                || Arrays.stream(thread.getStackTrace()).anyMatch(settings::isOfTest);
    }

    @SuppressWarnings("PatternMatchingInstanceof") // Compiled for Java 8 too.
    private static boolean isCommonWorker(Thread thread) {
        return thread instanceof ForkJoinWorkerThread
                && ForkJoinPool.commonPool().equals(((ForkJoinWorkerThread) thread).getPool());
    }

    private static boolean isInCommonTask(Thread thread) {
        return isCommonWorker(thread)
                && Arrays.stream(thread.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().equals(ForkJoinTask.class.getName()));
    }
}
