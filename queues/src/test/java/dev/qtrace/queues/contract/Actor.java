package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A thread that makes one call. Its failure becomes the test's. */
public final class Actor<T> {
    /** Reached only when a test fails, so it can be long enough for any machine. */
    static final long PATIENCE_SECONDS = Long.getLong("qtrace.patience", 60);

    private final FutureTask<T> call;
    private final Thread thread;

    private Actor(Callable<T> callable) {
        call = new FutureTask<>(callable);
        thread = new Thread(call);
        thread.setDaemon(true);
    }

    public static <T> Actor<T> start(Callable<T> callable) {
        Actor<T> actor = new Actor<>(callable);
        actor.thread.start();
        return actor;
    }

    /** Returns once the thread has parked in its call. */
    public static <T> Actor<T> blockedIn(Callable<T> callable) {
        Actor<T> actor = start(callable);
        awaitThat("the call blocks", () -> actor.isParked() || actor.isDone());
        assertThat(actor.isDone()).as("the call ended without blocking").isFalse();
        return actor;
    }

    public static void awaitThat(String state, BooleanSupplier reached) {
        long deadline = System.nanoTime() + SECONDS.toNanos(PATIENCE_SECONDS);
        while (!reached.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                throw new AssertionError("waited in vain until " + state);
            }
            LockSupport.parkNanos(100_000);
        }
    }

    public Thread thread() {
        return thread;
    }

    boolean isDone() {
        return call.isDone();
    }

    boolean isParked() {
        Thread.State state = thread.getState();
        return (state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING)
                && LockSupport.getBlocker(thread) != null;
    }

    public T result() {
        try {
            return join();
        } catch (ExecutionException e) {
            throw new AssertionError("the call failed", e.getCause());
        }
    }

    /** Interrupts the call, which must then throw. */
    public void cancel() {
        thread.interrupt();
        assertThatThrownBy(this::join).hasCauseInstanceOf(InterruptedException.class);
    }

    private T join() throws ExecutionException {
        try {
            thread.join(SECONDS.toMillis(PATIENCE_SECONDS));
            if (thread.isAlive()) {
                AssertionError stuck = new AssertionError("the call is stuck here");
                stuck.setStackTrace(thread.getStackTrace());
                throw stuck;
            }
            return call.get();
        } catch (InterruptedException e) {
            throw new AssertionError("the test was interrupted", e);
        }
    }
}
