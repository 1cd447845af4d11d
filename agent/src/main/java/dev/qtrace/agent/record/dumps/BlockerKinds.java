package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The table of blockers: which of the JDK's frames at the top of a waiting thread's stack mean which kind. */
public final class BlockerKinds {
    public static final String MONITOR = "monitor";
    public static final String FUTURE = "future";
    public static final String PIPE = "pipe";
    public static final String INITIALIZER = "initializer";
    private static final String CONDITION = "condition";
    private static final String CONCURRENT = "java.util.concurrent.";

    /** The start of a frame's {@code class.method}, and the kind. The outermost frame that has a row decides. */
    private static final String[][] ROWS = {
        {"java.lang.Object.wait", CONDITION},
        {CONCURRENT + "locks.AbstractQueuedSynchronizer$ConditionObject", CONDITION},
        {CONCURRENT + "locks.AbstractQueuedLongSynchronizer$ConditionObject", CONDITION},
        {CONCURRENT + "locks.Reentrant", "lock"},
        {CONCURRENT + "locks.StampedLock", "lock"},
        {CONCURRENT + "FutureTask.get", FUTURE},
        {CONCURRENT + "CompletableFuture.waitingGet", FUTURE},
        {CONCURRENT + "CompletableFuture.timedGet", FUTURE},
        {CONCURRENT + "ForkJoinTask.await", FUTURE},
        {CONCURRENT + "ForkJoinTask.external", FUTURE},
        {CONCURRENT + "ForkJoinTask.internalWait", FUTURE},
        {CONCURRENT + "CountDownLatch.await", "latch"},
        {CONCURRENT + "CyclicBarrier.await", "barrier"},
        {CONCURRENT + "Phaser.", "barrier"},
        {CONCURRENT + "Exchanger.", "barrier"},
        {CONCURRENT + "ThreadPoolExecutor.awaitTermination", "join"},
        {"java.lang.Thread.join", "join"},
        {"java.io.PipedInputStream.", PIPE},
        {"java.io.PipedReader.", PIPE},
        {"java.lang.ProcessImpl.waitFor", "process"},
        {"java.lang.UNIXProcess.waitFor", "process"},
    };

    private BlockerKinds() {}

    /** Null for a thread that waits for no other: it runs, sleeps, does I/O, or idles in the JDK's own code. */
    public static @Nullable String of(Snapshot snapshot) {
        if (snapshot.state == Thread.State.BLOCKED) {
            return MONITOR;
        }
        if (snapshot.state != Thread.State.WAITING && snapshot.state != Thread.State.TIMED_WAITING) {
            return null;
        }
        String kind = null;
        for (StackTraceElement frame : snapshot.frames.elements) {
            if (!Frames.isInJdk(frame.getClassName())) {
                return kind != null ? kind : unlisted(snapshot);
            }
            String call = frame.getClassName() + "." + frame.getMethodName();
            if (call.startsWith("sun.nio.ch.Poller") || frame.getMethodName().startsWith("sleep")) {
                return null;
            }
            for (String[] row : ROWS) {
                kind = call.startsWith(row[0]) ? row[1] : kind;
            }
        }
        return CONDITION.equals(kind) ? null : kind;
    }

    public static boolean hasOwner(String kind) {
        return kind.equals(MONITOR) || kind.equals("lock") || kind.equals("join") || kind.equals(PIPE);
    }

    /** A library that parks threads itself. A timed park on nothing is a nap. */
    private static @Nullable String unlisted(Snapshot snapshot) {
        if (snapshot.parkedOn instanceof Future) {
            return FUTURE;
        }
        if (JdkInternals.owner(snapshot.parkedOn) != null) {
            return "lock";
        }
        return snapshot.parkedOn != null || snapshot.state == Thread.State.WAITING ? "park" : null;
    }
}
