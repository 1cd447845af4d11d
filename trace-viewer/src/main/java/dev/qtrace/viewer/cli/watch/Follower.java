package dev.qtrace.viewer.cli.watch;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.qtrace.viewer.render.metrics.JvmMetrics;
import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Tail;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.values.Figures;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Reads one trace on one thread, until it ends or its JVM is gone. Whatever goes wrong here stays here. */
final class Follower implements Runnable {
    /** A live trace grows every second, unless its JVM pauses. */
    static final Duration ABANDONED_AFTER = Duration.ofSeconds(10);

    private static final long POLL_MILLIS = 500;

    private final Trace trace;
    private final Tail tail;
    private final long writer;
    private final boolean live;
    private final Settings settings;
    final JvmMetrics metrics;
    private final CountDownLatch leaving = new CountDownLatch(1);

    private volatile boolean caughtUp;
    private volatile boolean resumable = true;
    private volatile boolean done;
    private volatile long doneAt;
    private long lastSignOfLife = System.nanoTime();

    /**
     * @param writer the JVM's pid as this process would know it
     * @param live whether to wait for more when all that is written has been read
     */
    Follower(Trace trace, long writer, boolean live, Settings settings) {
        this.trace = trace;
        this.tail = new Tail(trace);
        this.writer = writer;
        this.live = live;
        this.settings = settings;
        this.metrics = new JvmMetrics(trace.header(), settings.mostQueues());
    }

    @Override
    public void run() {
        try {
            read();
        } catch (InputException e) {
            giveUp(String.valueOf(e.getMessage()));
        } catch (RuntimeException e) {
            giveUp("internal error: " + e);
        } catch (OutOfMemoryError e) {
            giveUp("out of memory; give java a larger -Xmx");
        } finally {
            metrics.end();
            doneAt = System.nanoTime();
            done = true;
        }
    }

    private void read() {
        Lookout lookout = new Lookout(trace.header(), metrics, settings);
        Consumer<Tail.Entry> entries = entry -> {
            if (entry.record() instanceof End) {
                resumable = false;
            }
            lookout.accept(entry);
            lastSignOfLife = System.nanoTime();
        };
        tail.read(entries, file -> live && awaitMore(file, lookout));
        if (leaving.getCount() == 0 && resumable) {
            lookout.leave();
        } else {
            lookout.end();
        }
        if (tail.damagedLines() > 0) {
            settings.terminal().tell(trace.path() + ": skipped " + Figures.count(tail.damagedLines(), "damaged line"));
        }
    }

    private void giveUp(String cause) {
        resumable = false;
        settings.terminal().tell("stopped following " + trace.path() + ": " + cause);
    }

    private boolean awaitMore(Path file, Lookout lookout) {
        if (!caughtUp) {
            lookout.count();
            caughtUp = true;
        }
        long now = System.nanoTime();
        if (now - lastSignOfLife > ABANDONED_AFTER.toNanos()) {
            if (!holdsOpen(writer, file)) {
                return false;
            }
            lastSignOfLife = now;
        }

        try {
            return !leaving.await(POLL_MILLIS, MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Tells a paused JVM from one that is gone, where both are in view. A pid alone may be another container's. */
    static boolean holdsOpen(long pid, Path file) {
        File[] descriptors = pid == ProcessHandle.current().pid() ? null : new File("/proc/" + pid + "/fd").listFiles();
        Predicate<File> isIt = open -> Attempt.orElse(() -> Files.isSameFile(open.toPath(), file), false);
        return descriptors != null && Arrays.stream(descriptors).anyMatch(isIt);
    }

    /** Makes {@link #run} save what it has and return soon. */
    void leave() {
        leaving.countDown();
        tail.stop();
    }

    /** Until then its figures and findings are history, which must not fire an alert. */
    boolean isUpToDate() {
        return caughtUp || done;
    }

    boolean isDone() {
        return done;
    }

    boolean isDoneFor(Duration time) {
        return done && System.nanoTime() - doneAt > time.toNanos();
    }

    /** It was given up for its silence alone, so it is worth another try if it grows. */
    boolean isResumable() {
        return done && resumable;
    }
}
