package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.call.Death;
import dev.qtrace.agent.probe.call.LongestWaits;
import dev.qtrace.agent.probe.call.SampledCall;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.call.UnreadFailures;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.TimedTask;
import dev.qtrace.agent.probe.state.Wait;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.tables.PendingCounts;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.record.tables.WaitRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the single things that probes report: waits, calls, tasks, deaths and steps. */
public final class Details {
    private static final int MOST_DEFERRED = 6;
    private static final int FEWEST_WAITS_IN_A_TICK = 4;
    /** A healthy service has waits shorter than this without end, and the trace needs only a few of them. */
    private static final long BRIEF = Nanos.MILLISECOND;

    private static final int SURCHARGE_ON_A_BRIEF_WAIT = 4;

    /** Only after this many is a queue's wait that times out known to be an idle consumer's routine. */
    private static final int FIRST_IDLE_WAITS = 8;

    /** A future's exception that nobody reads in this time counts as swallowed. */
    private static final long TIME_TO_READ = 500 * Nanos.MILLISECOND;

    private final Trace trace;
    private final QueueReaders readers;
    private final Budget waits = new Budget(LongestWaits.MOST, 400);
    private final List<QueueReader> deferring = new ArrayList<>();
    private final List<Death> deaths = new ArrayList<>();
    private @Nullable LongestWaits earlierWaits;

    public Details(Trace trace, QueueReaders readers) {
        this.trace = trace;
        this.readers = readers;
    }

    public void write(Event event, long now) throws IOException {
        if (event instanceof Step) {
            step((Step) event, now);
        } else if (event instanceof SampledCall) {
            call((SampledCall) event);
        } else if (event instanceof TimedTask) {
            QueueReader reader = readers.find(((TimedTask) event).use.queue);
            if (reader != null && reader.recorded != null) {
                reader.tasks.write(trace, reader.recorded, (TimedTask) event);
            }
        } else if (event instanceof Death) {
            deaths.add((Death) event);
        } else if (event instanceof Event.Notice) {
            trace.out.notice((Event.Notice) event);
        }
    }

    /** Writes the tick's longest waits, and sets the room for the next tick's. */
    public void writeWaits() throws IOException {
        int affordable = Math.max(Switch.isLight() ? 0 : waits.available() / 2, FEWEST_WAITS_IN_A_TICK);
        int room = trace.settings.isFull() ? LongestWaits.MOST : affordable;
        // Starting from a part of the last floor spares probes the many waits that would be displaced anyway.
        LongestWaits batch = LongestWaits.replace(room, LongestWaits.floor() / 2 < 1000 ? 0 : LongestWaits.floor() / 2);
        List<Wait> ended = new ArrayList<>();
        if (earlierWaits != null) {
            drain(earlierWaits, ended);
        }
        drain(batch, ended);
        earlierWaits = batch;
        ended.sort((one, other) -> Long.compare(other.duration, one.duration));
        for (Wait wait : ended) {
            if (waits.take() && wait.duration < BRIEF && waits.available() < LongestWaits.MOST / 2) {
                waits.spend(SURCHARGE_ON_A_BRIEF_WAIT);
            }
            wait(wait);
        }
    }

    /** Writes what was held back for queues that now have an id. */
    public void writeDeferred() throws IOException {
        List<QueueReader> decided = Items.filter(deferring, reader -> reader.recorded != null || reader.state.excluded);
        deferring.removeIf(reader -> reader.recorded != null || reader.state.excluded);
        for (QueueReader reader : decided) {
            // A few calls say all that there is to say about the short-lived queues of one site.
            boolean wanted = !reader.folded || (reader.recorded != null && reader.recorded.folded <= 100);
            for (Object detail : reader.deferred) {
                if (detail instanceof Wait) {
                    wait((Wait) detail);
                } else if (wanted) {
                    call((SampledCall) detail);
                }
            }
            reader.deferred.clear();
        }
    }

    /** Holds back a future's failure until it is known whether anybody reads it. */
    public void writeDeaths(long now, boolean finishing) throws IOException {
        for (Iterator<Death> all = deaths.iterator(); all.hasNext(); ) {
            Death death = all.next();
            boolean unread = death.ofTask && UnreadFailures.contains(death.hash);
            boolean overdue = now - death.time >= TIME_TO_READ;
            if (!unread || overdue || finishing) {
                all.remove();
                death(death, unread && overdue);
            }
        }
    }

    private static void drain(LongestWaits batch, List<Wait> into) {
        for (int slot = 0; slot < batch.slots.length(); slot++) {
            Wait wait = batch.slots.get(slot) == null ? null : batch.slots.getAndSet(slot, null);
            if (wait != null) {
                into.add(wait);
            }
        }
    }

    private @Nullable RecordedQueue recordedOrDefer(QueueState queue, Object detail) {
        // Its announcement may be in the next batch of events.
        QueueReader reader = queue.get() != null && !queue.excluded ? readers.add(queue) : readers.find(queue);
        if (reader != null && reader.recorded == null && reader.deferred.size() < MOST_DEFERRED) {
            if (reader.deferred.isEmpty()) {
                deferring.add(reader);
            }
            reader.deferred.add(detail);
        }
        return reader == null ? null : reader.recorded;
    }

    private void wait(Wait wait) throws IOException {
        RecordedQueue recorded = recordedOrDefer(wait.queue, wait);
        if (recorded == null) {
            return;
        }
        boolean timedOut = wait.wokenBy == 0 && (wait.reason == WaitReason.EMPTY || wait.reason == WaitReason.DELAY);
        boolean routine = timedOut && recorded.pressure.isIdle(wait.start) && ++recorded.idleWaits > FIRST_IDLE_WAITS;
        if (trace.settings.isFull()) {
            trace.out.insist(Ration.DETAIL);
        } else if (!trace.out.admits(routine ? Ration.IDLE : Ration.DETAIL)) {
            return;
        }
        WaitRecord record = new WaitRecord(trace.threads.of(wait.thread), recorded, wait.reason, wait.start);
        record.operation = Operations.name(wait.operation);
        record.holder = wait.holder;
        record.holderOperation = wait.holderOperation;
        record.stack = Frames.of(wait.stack);
        record.writeEnded(trace, wait.start + wait.duration, wait.wokenBy);
        trace.waitsWritten++;
    }

    private void call(SampledCall call) throws IOException {
        RecordedQueue recorded = recordedOrDefer(call.queue, call);
        if (recorded == null) {
            return;
        }
        if (!trace.out.admits(Ration.DETAIL)) {
            Tracing.LOST_EVENTS.incrementAndGet();
            return;
        }
        int role = call.operation & Operations.ROLES;
        String roleName =
                role == Operations.INSERTS ? "producer" : role == Operations.REMOVES ? "consumer" : "observer";
        RecordedThread thread = trace.threads.of(call.thread);
        beginSite(trace, recorded, thread, call.time, roleName, Operations.name(call.operation))
                .optional("stack", trace.stacks.define(Frames.of(call.stack)))
                .optional("element", call.element)
                .flag("reused", call.reused)
                .end();
    }

    public static TraceWriter beginSite(
            Trace trace, RecordedQueue recorded, RecordedThread thread, long time, String role, String operation)
            throws IOException {
        thread.usedQueue = true;
        return trace.begin("site", recorded)
                .put("thread", thread.define(trace.out))
                .put("time", time)
                .put("role", role)
                .put("op", operation);
    }

    private void death(Death death, boolean unread) throws IOException {
        TraceWriter out = trace.out;
        out.insist(Ration.DETAIL);
        RecordedThread thread = trace.threads.of(death.thread, true);
        thread.deathWritten |= !death.ofTask;
        Death.Thrown cause = death.rootCause;
        int causeStack = trace.stacks.define(cause == null ? null : new Frames(cause.stack, Frames.MOST));
        trace.begin("death", thread)
                .put("time", death.time)
                .put("kind", death.ofTask ? "task" : "thread")
                .put("exception", death.thrown.className)
                .optional("message", death.thrown.message)
                .optional("stack", trace.stacks.define(new Frames(death.thrown.stack, Frames.MOST)))
                .optional("cause", cause == null ? null : cause.className)
                .optional("causeMessage", cause == null ? null : cause.message)
                .optional("causeStack", causeStack)
                .flag("unread", unread)
                .end();
    }

    private void step(Step step, long now) throws IOException {
        QueueReader reader = readers.find(step.queue);
        if (reader == null) {
            return;
        }
        TraceWriter out = trace.out;
        out.insist(Ration.DETAIL);
        int queue = (reader.recorded != null ? reader.recorded : readers.recordedOf(reader, now)).define(trace);
        long other = trace.threads.define(step.other);
        Step.Kind kind = step.kind;
        boolean woken = kind == Step.Kind.WAKE || kind == Step.Kind.RESUME;
        boolean blocking = kind == Step.Kind.AWAIT || kind == Step.Kind.PARK;
        out.begin("step")
                .put("seq", step.sequence)
                .put("time", step.time)
                .put("thread", trace.threads.of(step.thread, true).define(out))
                .put("queue", queue)
                .put("kind", kind.label)
                .optional(kind == Step.Kind.CALL || kind == Step.Kind.RETURN ? "op" : "name", step.name)
                .optional(kind == Step.Kind.LOCK ? "holder" : woken ? "wokenBy" : "target", other)
                .optional("result", step.result)
                .optional("count", step.count)
                .optional("element", step.element)
                .optional("reason", blocking ? PendingCounts.reasonName(step.reason) : null)
                .optional("timeout", Math.max(step.timeout, 0))
                .flag("won", step.won)
                .ifKnown("depth", step.depth)
                .ifKnown("slots", step.slots)
                .end();
    }
}
