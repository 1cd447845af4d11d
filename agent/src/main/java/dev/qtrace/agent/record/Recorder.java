package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Settings;
import dev.qtrace.agent.record.output.TraceFile;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.tables.Trace;
import java.io.File;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The recorder's thread: it ticks until the trace is over, survives what it can, and reports once what it cannot. */
public final class Recorder implements Runnable {
    /** What the last ticks may take, within the second by which an exit may be held up. */
    private static final long FINISH_WITHIN = 500 * Nanos.MILLISECOND;

    /** On a busy machine, an attach that ended before its survey would miss all that stands still. */
    private static final long SURVEY_GRACE = 5 * Nanos.SECOND;

    private static final long BEHIND_AFTER = 5 * Nanos.SECOND;

    /** Garbage can make a heap look full for a tick or two. */
    private static final long FULL_AFTER = Nanos.SECOND;

    private static final long NEVER = -1;

    /** To look for a file allocates before Java 17, and wherever the locale is not UTF-8, as in many containers. */
    private static final boolean LOOKING_ALLOCATES =
            Fields.JAVA < 17 || !"UTF-8".equals(System.getProperty("sun.jnu.encoding"));

    private static final String STOPPED = "tracing stopped, the application goes on: ";
    private static final String OUT_OF_MEMORY_CODE = "out-of-memory";
    private static final String OUT_OF_MEMORY =
            "the JVM ran out of memory, or nearly: operations and detail from that time may be missing";

    /** What the recorder needs from the part of the agent that started it. */
    public interface Owner {
        /** Tests the probes of a family whose queue is about to be recorded, unless that has been done. */
        void ensureTested(Family family);

        /** Closes the switch in front of the probes. Another trace can begin from then on. */
        void stopTracing();
    }

    private final TraceFile file;
    private final Owner owner;
    private final @Nullable LateProbes lateProbes;
    private final Trace trace;
    private final Thread thread = ThisJvm.daemon("qtrace-recorder", this);
    private final File stopRequest;

    private volatile @Nullable String stopReason;
    private long withoutRoomSince = NEVER;
    private boolean ranOutOfMemory;
    private boolean toldOfMemory;

    /** Writes the header. */
    public Recorder(TraceFile file, Settings settings, Lookups lookups, Owner owner, @Nullable LateProbes lateProbes)
            throws IOException {
        this.file = file;
        this.owner = owner;
        this.lateProbes = lateProbes;
        trace = new Trace(settings, new TraceWriter(file, settings), lookups);
        stopRequest = trace.out.stopRequest();
        trace.out.rehearse(OUT_OF_MEMORY_CODE, OUT_OF_MEMORY);
    }

    /** Writes a trace that holds nothing but the reason for that. */
    public static void decline(TraceFile file, Settings settings, String code, String message) throws IOException {
        TraceWriter out = new TraceWriter(file, settings);
        out.writeNotice(code, message);
        out.close("stopped");
    }

    public void start() {
        thread.start();
    }

    public File path() {
        return file.path();
    }

    public boolean isRunning() {
        return thread.isAlive();
    }

    /** Ends the trace, and waits for that, but no longer than the timeout. */
    public void stop(String reason, long timeoutMillis) {
        trace.stepsDeadline = Tracing.now() + FINISH_WITHIN / 2;
        stopReason = reason;
        LockSupport.unpark(thread);
        long deadline = System.nanoTime() + timeoutMillis * Nanos.MILLISECOND;
        ThisJvm.awaitEnd(thread, deadline);
        if (!reason.equals("exit")) {
            // The look-ups' thread keeps the recorder's classes loaded until it has ended too.
            ThisJvm.awaitEnd(trace.lookups.thread, deadline);
        }
    }

    @Override
    public void run() {
        try {

            ThreadTable.ignoreCurrentThread();
            String reason = record();
            trace.lookups.stop();
            if (!reason.equals("exit")) {
                owner.stopTracing();
            }
            recover();
            trace.out.close(reason);
        } catch (Throwable failure) {
            fail(failure);
        }
    }

    private String record() throws IOException {
        long duration = trace.settings.durationNanos;
        long end = duration == Settings.UNTIL_EXIT ? Long.MAX_VALUE : Tracing.now() + duration;
        Ticks ticks = new Ticks(trace, lateProbes, owner::ensureTested);
        trace.lookups.thread.start();
        trace.lookups.wake();
        long latestEnd = end == Long.MAX_VALUE ? end : end + SURVEY_GRACE;
        long started = Tracing.now();
        while (true) {
            long next = Math.min(Math.max(started + ticks.period(), Tracing.now() + Nanos.MILLISECOND), end);
            while (stopReason == null && Tracing.now() < next) {
                // Some programs interrupt every thread that they can find.
                Thread.interrupted();
                LockSupport.parkNanos(next - Tracing.now());
            }
            String hazard = Tracing.hazard;
            if (hazard != null && stopReason == null) {
                ThisJvm.tell(STOPPED + hazard);
                Event.Notice.post("hazard", "tracing stopped: " + hazard);
                stopReason = "stopped";
            }
            String reason = stopReason == null && isAskedToStop() ? "stopped" : stopReason;
            if (Tracing.now() >= end && end < latestEnd && ticks.awaitsFirstSurvey()) {
                end = Tracing.now() + ticks.period();
            }
            if (reason != null || Tracing.now() >= end) {
                finish(ticks);
                return reason != null ? reason : "duration";
            }
            started = Tracing.now();
            tick(ticks, false);
        }
    }

    private boolean isAskedToStop() {
        try {
            return (!LOOKING_ALLOCATES || Heap.hasRoomForATick()) && stopRequest.exists();
        } catch (OutOfMemoryError exhausted) {
            return false;
        }
    }

    /** The first tick raises the last questions for the look-ups, and the second writes their answers. */
    private void finish(Ticks ticks) throws IOException {
        long halfway = Math.min(trace.stepsDeadline, Tracing.now() + FINISH_WITHIN / 2);
        trace.stepsDeadline = halfway;
        tick(ticks, false);
        trace.lookups.finishBy(halfway);
        trace.out.finishing();
        trace.stepsDeadline = halfway + FINISH_WITHIN / 2;
        tick(ticks, true);
    }

    /** In a full heap it only says so, which allocates nothing. The application may recover, and its trace is then worth most. */
    private void tick(Ticks ticks, boolean finishing) throws IOException {
        try {
            recover();
            if (!Heap.hasRoomForATick()) {
                withoutRoomSince = withoutRoomSince == NEVER ? Tracing.now() : withoutRoomSince;
                if (finishing || Heap.isFull() || Tracing.now() - withoutRoomSince >= FULL_AFTER) {
                    tellOfMemory();
                }
                return;
            }
            withoutRoomSince = NEVER;

            checkProbes();
            long started = Tracing.now();
            ticks.run(finishing);
            trace.out.flush();
            if (Tracing.now() - started > BEHIND_AFTER) {
                Event.Notice.post(
                        "behind",
                        "the recorder fell behind: totals are whole, but some intervals are long and lack detail");
            }
        } catch (OutOfMemoryError exhausted) {
            ranOutOfMemory = true;
        }
    }

    private void recover() throws IOException {
        if (ranOutOfMemory) {
            trace.out.recover();
            tellOfMemory();
            ranOutOfMemory = false;
        }
    }

    private void tellOfMemory() throws IOException {
        if (!toldOfMemory) {
            trace.out.writeNotice(OUT_OF_MEMORY_CODE, OUT_OF_MEMORY);
            toldOfMemory = true;
            trace.out.flush();
        }
    }

    private void checkProbes() throws IOException {
        Throwable fault = Faults.takeFault();
        if (fault instanceof OutOfMemoryError) {
            tellOfMemory();
        } else if (fault != null && !(fault instanceof StackOverflowError)) {
            throw new IllegalStateException("a probe threw " + fault, fault);
        }
    }

    private void fail(Throwable failure) {
        try {
            trace.lookups.stop();
            String cause = failure instanceof IOException
                    ? "cannot write " + file.path() + ": " + failure.getMessage()
                    : describe(failure);
            owner.stopTracing();
            ThisJvm.tell(STOPPED + cause);
            if (failure instanceof IOException) {
                file.close();
            } else {
                trace.out.recover();
                trace.out.writeNotice("failure", "tracing stopped: " + cause);
                trace.out.close("failure");
            }
        } catch (Throwable again) {
            // The user has been told, or cannot be.
            owner.stopTracing();
        }
    }

    private static String describe(Throwable failure) {
        Throwable cause = failure.getCause();
        StackTraceElement[] stack = BaseMethods.stack(cause != null ? cause : failure);
        String what = cause != null && failure.getMessage() != null ? failure.getMessage() : failure.toString();
        return stack.length == 0 ? what : what + " at " + stack[0];
    }
}
