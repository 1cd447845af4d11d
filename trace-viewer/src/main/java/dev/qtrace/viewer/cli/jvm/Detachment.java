package dev.qtrace.viewer.cli.jvm;

import dev.qtrace.viewer.trace.Attempt;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Ends the trace of a running JVM.
 *
 * <p>The agent ends its trace when a file named {@code .qtrace-stop-<traceId>} appears beside it. That takes no signal,
 * no attach and no heap, and cannot hit another trace. Only where it does not work, as with an agent of an earlier
 * release, is the agent loaded with {@code stop=true}.
 */
public final class Detachment {
    private static final String STOP_FILE = ".qtrace-stop-";
    private static final Duration BEFORE_LOADING = Duration.ofSeconds(2);
    private static final Duration BEFORE_GIVING_UP = Duration.ofSeconds(30);
    private static final Duration BETWEEN_LOOKS = Duration.ofMillis(20);

    private Detachment() {}

    /** Stops whichever trace the JVM is writing, and returns the line that tells the user so. */
    public static String stopAny(TargetJvm target) {
        Trace trace = target.runningTrace().orElse(null);
        if (trace != null) {
            stop(target, trace);
            return "stopped the trace " + trace.path() + " of process " + target.pid();
        }
        if (!target.mayHideATrace()) {
            return "process " + target.pid() + " is not being traced";
        }
        try {
            loadStop(target);
        } catch (NoAgent e) {
            throw new InputException("found no trace, and cannot ask for one to stop: " + e.getMessage(), e);
        }
        return "found no trace file of process " + target.pid() + "; any trace that it was writing has been stopped";
    }

    /** Returns when the trace has ended or the JVM has gone, and else throws an {@link InputException}. */
    static void stop(TargetJvm target, Trace trace) {
        // The end is in the last segment, and a trace can be long.
        Trace tail = Trace.open(trace.files().get(trace.files().size() - 1));
        // The id is read from a file that another user may have written, and must not lead out of the folder.
        Path stopFile =
                trace.path().resolveSibling(STOP_FILE + trace.header().traceId().replaceAll("[^\\w-]", "_"));
        // This makes a new file or none, so a link that stands under its name is not followed.
        boolean made = Attempt.orElse(stopFile.toFile()::createNewFile, false);
        if (made) {
            // A second Ctrl-C skips the deletion below.
            stopFile.toFile().deleteOnExit();
        }
        try {
            // Once this trace has ended, a load could end somebody else's.
            if (!ends(target, tail, made ? BEFORE_LOADING : Duration.ZERO)) {
                stopByLoading(target, tail, made ? BEFORE_GIVING_UP : BEFORE_LOADING);
            }
        } finally {
            if (made) {
                stopFile.toFile().delete();
            }
        }
    }

    /** A JVM that refuses the load may only be slow to see the stop file, so it still gets {@code patience}. */
    private static void stopByLoading(TargetJvm target, Trace tail, Duration patience) {
        try {
            loadStop(target);
        } catch (NoAgent | InputException e) {
            if (!ends(target, tail, patience)) {
                throw new InputException("the trace " + tail.path() + " goes on: " + e.getMessage(), e);
            }
        }
        // The trace of an agent that failed has no end, but is closed.
        if (target.runningTrace().isPresent() && !ends(target, tail, BEFORE_GIVING_UP)) {
            throw target.refusal("was told to stop, but its trace " + tail.path() + " has not ended");
        }
    }

    private static void loadStop(TargetJvm target) throws NoAgent {
        target.requireRoom();
        target.load(AgentJar.unpackFor(target.process()), new AgentOptions(List.of("stop=true")));
    }

    static boolean isStopFile(Path file) {
        return String.valueOf(file.getFileName()).startsWith(STOP_FILE);
    }

    /** Also waits for the agent to close the file, before which the JVM would still count as traced. */
    private static boolean ends(TargetJvm target, Trace tail, Duration patience) {
        long start = System.nanoTime();
        BooleanSupplier pause = () -> {
            LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
            return target.isAlive() && System.nanoTime() - start < patience.toNanos();
        };
        boolean ended = tail.follow(record -> {}, pause).complete();
        boolean waiting = ended;
        while (waiting) {
            waiting = target.process().openFiles().contains(tail.path().toAbsolutePath()) && pause.getAsBoolean();
        }
        return ended || !target.isAlive();
    }
}
