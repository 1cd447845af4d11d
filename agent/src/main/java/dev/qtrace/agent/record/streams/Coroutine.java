package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import dev.qtrace.agent.survey.facts.Failure;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** A coroutine that was seen at a channel. The trace has it as a thread. */
final class Coroutine {
    private static final long LONG = 200 * Nanos.MILLISECOND;

    final RecordedThread recorded;

    /** Its job, in which its chain of continuations ends. */
    final WeakReference<Object> job;

    // The continuation that made its last sampled call of a channel, and the thread on which it did.
    WeakReference<@Nullable Object> lastCall = new WeakReference<>(null);
    WeakReference<Thread> lastThread = new WeakReference<>(null);

    /** Its wait in a channel, in this tick. */
    @Nullable
    WaitRecord wait;

    private final Trace trace;
    private final Continuations continuations;
    private long cell;
    private long seenWaiting;

    Coroutine(Trace trace, Continuations continuations, Object job, RecordedThread recorded) {
        this.trace = trace;
        this.continuations = continuations;
        this.job = new WeakReference<>(job);
        this.recorded = recorded;
    }

    /** Each wait has a cell of its own. A select waits in several channels, of which the first counts. */
    void waitsIn(RecordedQueue channel, int reason, long waitingCell, Object waiter, long now) throws IOException {
        WaitRecord open = wait;
        if (open == null || (seenWaiting != now && (open.queue != channel || cell != waitingCell))) {
            endWait();
            open = new WaitRecord(recorded, channel, reason, now);
            open.operation = reason == WaitReason.FULL ? "send" : "receive";
            wait = open;
            cell = waitingCell;
        }
        seenWaiting = now;
        open.stack = open.stack != null || now - open.start < LONG ? open.stack : continuations.stackOf(waiter);
        if (open.stack != null) {
            open.remind(trace, now, open.isUrgent(), false);
        }
    }

    /** For the end of a tick. Returns false once the coroutine has ended, which it has then written. */
    boolean update(long now) throws IOException {
        if (seenWaiting != now) {
            endWait();
        }
        Object state = trace.fields.get(job.get(), "_state");
        if (job.get() != null && !Continuations.hasEnded(state)) {
            return true;
        }
        Object cause = Continuations.isOfLibrary(state) ? trace.fields.get(state, "cause") : null;
        trace.out.insist(Ration.DETAIL);
        trace.begin("death", recorded).put("time", now).put("kind", "thread");
        if (cause instanceof Throwable && !(cause instanceof CancellationException)) {
            trace.describe(new Failure((Throwable) cause));
        }
        trace.out.end();
        return false;
    }

    private void endWait() throws IOException {
        if (wait != null && wait.segment >= 0) {
            trace.out.insist(Ration.DETAIL);
            wait.writeEnded(trace, seenWaiting, 0);
        }
        wait = null;
    }
}
