package dev.qtrace.junit.examiner;

import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Notice;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Waits until the agent has written a trace up to some moment. */
final class LiveTrace {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final Duration PAUSE = Duration.ofMillis(50);
    private static final String BEFORE_PATH = ", to ";

    private long wholeUpTo = Long.MIN_VALUE;
    private @Nullable Path elsewhere;

    private LiveTrace() {}

    /** If the JVM was traced before the tests began, {@code path} names that trace, and that is the one returned. */
    static Trace upTo(Path path, Instant moment) {
        Trace trace = Trace.open(path);
        long wanted = timeOf(moment, trace);
        long start = System.nanoTime();
        LiveTrace live = new LiveTrace();
        boolean ended = trace.follow(live::note, () -> {
                    LockSupport.parkNanos(PAUSE.toNanos());
                    return live.wholeUpTo < wanted && System.nanoTime() - start < PATIENCE.toNanos();
                })
                .complete();
        if (live.elsewhere != null) {
            return upTo(live.elsewhere, moment);
        }
        if (live.wholeUpTo < wanted) {
            throw new InputException(
                    "the trace " + path + (ended ? " ended before the test did" : " is no longer being written"));
        }
        return Trace.open(path);
    }

    static long timeOf(Instant moment, Trace trace) {
        return Duration.between(trace.header().started(), moment).toNanos();
    }

    private void note(TraceRecord record) {
        if (record instanceof Tick tick) {
            wholeUpTo = Math.max(wholeUpTo, tick.time());
        } else if (record instanceof Notice notice && notice.code().equals("already-traced")) {
            String message = notice.message();
            elsewhere = Path.of(message.substring(message.indexOf(BEFORE_PATH) + BEFORE_PATH.length()));
        }
    }
}
