package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One thread's hold on a resource for which others wait at a blocker. */
final class Lease {
    private final ThreadState holder;
    private final long since;
    private final @Nullable Frames stack;

    // Those of its last record.
    private @Nullable RecordedThread thread;
    private @Nullable RecordedBlocker blocker;
    private int segment;

    Lease(ThreadState holder, long since, @Nullable Frames stack) {
        this.holder = holder;
        this.since = since;
        this.stack = stack;
    }

    /** Writes it, unless this segment has it on that blocker. */
    void extend(Trace trace, RecordedBlocker on, long now) throws IOException {
        if ((on != blocker || segment != trace.out.segment()) && trace.out.admits(Ration.DETAIL)) {
            write(trace, on, now, false);
        }
    }

    void end(Trace trace, long now) throws IOException {
        if (blocker != null) {
            trace.out.insist(Ration.DETAIL);
            write(trace, blocker, now, true);
        }
    }

    private void write(Trace trace, RecordedBlocker on, long now, boolean returned) throws IOException {
        thread = thread != null ? thread : trace.threads.of(holder, true);
        long threadId = thread.define(trace.out);
        int blockerId = on.define(trace);
        int stackId = trace.stacks.define(stack);
        trace.out
                .begin("lease")
                .put("blocker", blockerId)
                .put("thread", threadId)
                .put("time", now)
                .put("since", since)
                .optional("stack", stackId)
                .flag("returned", returned)
                .end();
        blocker = on;
        segment = trace.out.segment();
    }
}
