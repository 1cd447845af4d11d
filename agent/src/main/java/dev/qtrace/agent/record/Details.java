package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Budget;
import dev.qtrace.agent.probe.Death;
import dev.qtrace.agent.probe.Event;
import dev.qtrace.agent.probe.LongestWaits;
import dev.qtrace.agent.probe.Operations;
import dev.qtrace.agent.probe.QueueState;
import dev.qtrace.agent.probe.Step;
import dev.qtrace.agent.probe.Tracing;
import dev.qtrace.agent.probe.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the single things that probes report: waits, calls, deaths and steps. */
final class Details {
    private static final int MOST_DEFERRED = 6;
    private static final int FEWEST_WAITS_IN_A_TICK = 8;

    private final Trace trace;
    private final Ledgers ledgers;
    private final boolean fullDetail;
    private final Budget waits = new Budget(LongestWaits.MOST, 400);
    private final List<QueueLedger> deferring = new ArrayList<>();
    private @Nullable LongestWaits earlierWaits;

    Details(Trace trace, Ledgers ledgers, boolean fullDetail) {
        this.trace = trace;
        this.ledgers = ledgers;
        this.fullDetail = fullDetail;
    }

    void write(Event event, long now) throws IOException {
        if (event instanceof Step) {
            step((Step) event, now);
        } else if (event instanceof Event.Call) {
            call((Event.Call) event);
        } else if (event instanceof Death) {
            death((Death) event);
        } else if (event instanceof Event.Notice) {
            trace.out.notice((Event.Notice) event);
        }
    }

    /** Writes the tick's longest waits, and sets the room for the next tick's. */
    void writeWaits(long elapsed) throws IOException {
        waits.refill(elapsed);
        int room = fullDetail ? LongestWaits.MOST : Math.max(waits.available() / 2, FEWEST_WAITS_IN_A_TICK);
        // Starting from a part of the last floor spares probes the many waits that would be displaced anyway.
        LongestWaits batch = LongestWaits.replace(room, LongestWaits.floor() / 2 < 1000 ? 0 : LongestWaits.floor() / 2);
        List<Wait> ended = new ArrayList<>();
        if (earlierWaits != null) {
            drain(earlierWaits, ended);
        }
        drain(batch, ended);
        earlierWaits = batch;
        ended.sort(new LongestFirst());
        for (Wait wait : ended) {
            waits.take();
            wait(wait);
        }
    }

    /** Writes what was held back for queues that now have a row. */
    void writeDeferred() throws IOException {
        List<QueueLedger> undecided = new ArrayList<>();
        for (QueueLedger ledger : deferring) {
            if (ledger.row == null && !ledger.state.excluded) {
                undecided.add(ledger);
                continue;
            }
            // A few calls say all that there is to say about the short-lived queues of one site.
            boolean wanted = !ledger.folded || (ledger.row != null && ledger.row.folded <= 100);
            for (Object detail : ledger.deferred) {
                if (detail instanceof Wait) {
                    wait((Wait) detail);
                } else if (wanted) {
                    call((Event.Call) detail);
                }
            }
            ledger.deferred.clear();
        }
        deferring.clear();
        deferring.addAll(undecided);
    }

    private static void drain(LongestWaits batch, List<Wait> into) {
        for (int slot = 0; slot < batch.slots.length(); slot++) {
            Wait wait = batch.slots.get(slot) == null ? null : batch.slots.getAndSet(slot, null);
            if (wait != null) {
                into.add(wait);
            }
        }
    }

    private @Nullable QueueRow rowOrDefer(QueueState queue, Object detail) {
        // Its announcement may be in the next batch of events.
        QueueLedger ledger = queue.get() != null && !queue.excluded ? ledgers.add(queue) : ledgers.find(queue);
        if (ledger != null && ledger.row == null && ledger.deferred.size() < MOST_DEFERRED) {
            if (ledger.deferred.isEmpty()) {
                deferring.add(ledger);
            }
            ledger.deferred.add(detail);
        }
        return ledger == null ? null : ledger.row;
    }

    private void wait(Wait wait) throws IOException {
        QueueRow row = rowOrDefer(wait.queue, wait);
        if (row == null) {
            return;
        }
        boolean timedOut = wait.wokenBy == 0 && (wait.reason == Wait.EMPTY || wait.reason == Wait.DELAY);
        if (fullDetail) {
            trace.out.insist(Ration.DETAIL);
        } else if (!trace.out.admits(timedOut && row.pressure.isIdle(wait.start) ? Ration.IDLE : Ration.DETAIL)) {
            return;
        }
        WaitRecord record = new WaitRecord(trace.threads.of(wait.thread), row, wait.reason, wait.start);
        record.operation = Operations.name(wait.operation);
        record.holder = wait.holder;
        record.holderOperation = wait.holderOperation;
        record.stack = Frames.of(wait.stack);
        record.writeEnded(trace, wait.start + wait.duration, wait.wokenBy);
        trace.waitsWritten++;
    }

    private void call(Event.Call call) throws IOException {
        QueueRow row = rowOrDefer(call.queue, call);
        if (row == null) {
            return;
        }
        if (!trace.out.admits(Ration.DETAIL)) {
            Tracing.LOST_EVENTS.incrementAndGet();
            return;
        }
        int role = call.operation & Operations.ROLES;
        String roleName =
                role == Operations.INSERTS ? "producer" : role == Operations.REMOVES ? "consumer" : "observer";
        ThreadRow thread = trace.threads.of(call.thread);
        int stack = trace.stacks.define(Frames.of(call.stack));
        beginSite(trace, row, thread, call.time, roleName, Operations.name(call.operation))
                .optional("stack", stack)
                .optional("element", call.element)
                .end();
    }

    static TraceWriter beginSite(Trace trace, QueueRow row, ThreadRow thread, long time, String role, String operation)
            throws IOException {
        thread.usedQueue = true;
        int queueId = row.define(trace);
        long threadId = thread.define(trace.out);
        return trace.out
                .begin("site")
                .put("queue", queueId)
                .put("thread", threadId)
                .put("time", time)
                .put("role", role)
                .put("op", operation);
    }

    private void death(Death death) throws IOException {
        TraceWriter out = trace.out;
        out.insist(Ration.DETAIL);
        ThreadRow thread = trace.threads.of(death.thread, true);
        thread.deathWritten |= !death.ofTask;
        long id = thread.define(out);
        Death.Thrown cause = death.rootCause;
        int stack = trace.stacks.define(new Frames(death.thrown.stack, Frames.MOST));
        int causeStack = trace.stacks.define(cause == null ? null : new Frames(cause.stack, Frames.MOST));
        out.begin("death")
                .put("thread", id)
                .put("time", death.time)
                .put("kind", death.ofTask ? "task" : "thread")
                .put("exception", death.thrown.className)
                .optional("message", death.thrown.message)
                .optional("stack", stack)
                .optional("cause", cause == null ? null : cause.className)
                .optional("causeMessage", cause == null ? null : cause.message)
                .optional("causeStack", causeStack)
                .end();
    }

    private void step(Step step, long now) throws IOException {
        QueueLedger ledger = ledgers.find(step.queue);
        if (ledger == null) {
            return;
        }
        TraceWriter out = trace.out;
        out.insist(Ration.DETAIL);
        int queue = (ledger.row != null ? ledger.row : ledgers.rowOf(ledger, now)).define(trace);
        long thread = trace.threads.of(step.thread, true).define(out);
        long other = trace.threads.define(step.other);
        Step.Kind kind = step.kind;
        boolean woken = kind == Step.Kind.WAKE || kind == Step.Kind.RESUME;
        boolean blocking = kind == Step.Kind.AWAIT || kind == Step.Kind.PARK;
        out.begin("step")
                .put("seq", step.sequence)
                .put("time", step.time)
                .put("thread", thread)
                .put("queue", queue)
                .put("kind", kind.label)
                .optional(kind == Step.Kind.CALL || kind == Step.Kind.RETURN ? "op" : "name", step.name)
                .optional(kind == Step.Kind.LOCK ? "holder" : woken ? "wokenBy" : "target", other)
                .optional("result", step.result)
                .optional("count", step.count)
                .optional("element", step.element)
                .optional("reason", blocking ? Tally.REASONS[step.reason] : null)
                .optional("timeout", Math.max(step.timeout, 0))
                .flag("won", step.won)
                .ifKnown("depth", step.depth)
                .ifKnown("slots", step.slots)
                .end();
    }

    private static final class LongestFirst implements Comparator<Wait> {
        @Override
        public int compare(Wait first, Wait second) {
            return Long.compare(second.duration, first.duration);
        }
    }
}
