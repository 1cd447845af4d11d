package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.call.Thrown;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.ThreadTable;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.survey.facts.Failure;
import java.io.IOException;
import java.util.Map;

/** Writes the exceptions that threads make as {@code thrown} records: one a second for each thread and class, without messages. */
public final class Exceptions {
    private static final int MOST_REMEMBERED = 1024;

    // Reading a stack takes 30 to 200 µs. A thread's first of a class has its own budget, which no habit can use up.
    private final Budget firsts = new Budget(200, 10);
    private final Budget repeats = new Budget(100, 20);
    private final Map<String, Boolean> seen = new RecentMap<>(MOST_REMEMBERED);

    public void update(Trace trace, long now, boolean finishing) throws IOException {
        for (int slot = 0; slot < Thrown.SLOTS; slot++) {
            Thrown thrown = Thrown.TABLE.get(slot);
            if (thrown != null
                    && (finishing || now - thrown.start >= Nanos.SECOND || ThisJvm.hasEnded(thrown.thread.get()))) {
                Thrown.TABLE.set(slot, null);
                write(trace, thrown);
            }
        }
    }

    private void write(Trace trace, Thrown thrown) throws IOException {
        Throwable latest = thrown.latest.get();
        boolean first = seen.put(thrown.className + thrown.thread.id, true) == null && firsts.take();
        if (latest == null
                || !(first || repeats.take())
                || !trace.out.admits(first || trace.hasBusyQueue() ? Ration.DETAIL : Ration.IDLE)) {
            Tracing.LOST_EXCEPTIONS.addAndGet(thrown.count);
            return;
        }
        // The few ids for virtual threads are kept for those that use queues.
        boolean passing = thrown.thread.virtual && ThreadTable.find(thrown.thread.id) == null;
        RecordedThread thread = passing ? trace.threads.unattributed(true) : trace.threads.of(thrown.thread);
        thread.usedQueue = true;
        trace.begin("thrown", thread)
                .span(thrown.start, thrown.end - thrown.start)
                .put("count", thrown.count);
        trace.describe(new Failure(latest)).end();
    }
}
