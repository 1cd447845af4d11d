package dev.qtrace.junit;

import dev.qtrace.junit.recording.Internals;
import dev.qtrace.junit.recording.Recording;
import dev.qtrace.junit.recording.Unavailable;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One for the JVM: holds the recording, and looks at the running tests and their threads ten times a second. */
final class Watchdog {
    private static final long PERIOD_NANOS = 100_000_000;

    private static @Nullable Watchdog instance;

    private final Set<TestRun> running = ConcurrentHashMap.newKeySet();
    private final @Nullable Recording recording;
    private final @Nullable Lineage lineage;
    private final String whyNot;

    private Watchdog(@Nullable Recording recording, String whyNot) {
        this.recording = recording;
        this.lineage = recording == null ? null : new Lineage(recording.internals());
        this.whyNot = whyNot;
    }

    /** The first call starts the agent. If that fails it is told once, and the tests run untraced. */
    static synchronized Watchdog of(Settings settings) {
        if (instance == null) {
            // The threads that start here are no test's.
            Owner before = Lineage.mark(null);
            try {
                instance = new Watchdog(
                        Recording.start(settings.folder(), settings.agentOptions(), settings.javaHome()), "");
                startDaemon("qtrace-junit", instance::watch);
            } catch (Unavailable e) {
                instance = new Watchdog(null, String.valueOf(e.getMessage()));
                System.err.println("qtrace: the tests run untraced: " + e.getMessage());
            } finally {
                Lineage.mark(before);
            }
        }
        return instance;
    }

    static void startDaemon(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
    }

    Recording recording() throws Unavailable {
        if (recording == null) {
            throw new Unavailable(whyNot);
        }
        return recording;
    }

    Lineage lineage() throws Unavailable {
        if (lineage == null) {
            throw new Unavailable(whyNot);
        }
        return lineage;
    }

    void add(TestRun run, Owner owner) {
        running.add(run);
        if (lineage != null) {
            lineage.noteCurrentThread(owner);
        }
    }

    void remove(TestRun run) {
        running.remove(run);
    }

    private void watch() {
        while (lineage != null) {
            // Some tests interrupt every thread that they can find.
            Thread.interrupted();
            LockSupport.parkNanos(PERIOD_NANOS);
            try {
                look(lineage);
            } catch (OutOfMemoryError | Unavailable e) {
                // A test may fill the heap on purpose; the next look will do.
            }
        }
    }

    private void look(Lineage lineage) throws Unavailable {
        long now = System.nanoTime();
        long longestRunning = 0;
        for (TestRun run : running) {
            longestRunning = Math.max(longestRunning, now - run.began());
            run.look(now);
        }
        lineage.forgetEndedBefore(now - longestRunning);
        if (!running.isEmpty()) {
            lineage.note(Internals.platformThreads());
        }
    }
}
