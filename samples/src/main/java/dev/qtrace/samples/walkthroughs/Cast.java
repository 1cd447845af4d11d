package dev.qtrace.samples.walkthroughs;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A walk-through's threads. Each enters when the one before it has come to rest, which fixes the story's order. */
final class Cast {
    @FunctionalInterface
    interface Part {
        void play() throws InterruptedException;
    }

    private final List<Thread> threads = new ArrayList<>();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    Thread start(String name, Part part) {
        Thread thread = new Thread(
                () -> {
                    try {
                        part.play();
                    } catch (InterruptedException dismissed) {
                        Thread.currentThread().interrupt();
                    }
                },
                name);
        thread.setDaemon(true);
        thread.setUncaughtExceptionHandler((unused, thrown) -> failure.set(thrown));
        threads.add(thread);
        thread.start();
        return thread;
    }

    /** Returns once the new thread is parked: in a lock's line, on a condition, at a gate or in a hand-off. */
    Thread startUntilParked(String name, Part part) throws InterruptedException {
        Thread thread = start(name, part);
        until(() -> isParked(thread));
        return thread;
    }

    void untilAwaitingCondition(Thread thread) throws InterruptedException {
        until(() -> isParked(thread) && LockSupport.getBlocker(thread) instanceof Condition);
    }

    /** Joins every thread, and fails if one of them did. */
    void finish() throws InterruptedException {
        for (Thread thread : threads) {
            until(() -> !thread.isAlive());
        }
        threads.clear();
    }

    void until(BooleanSupplier state) throws InterruptedException {
        boolean reached = false;
        while (!reached) {
            Thread.sleep(1);
            reached = state.getAsBoolean();
            Throwable thrown = failure.get();
            if (thrown != null) {
                throw new IllegalStateException("a thread of the walk-through failed", thrown);
            }
        }
    }

    private static boolean isParked(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    }
}
