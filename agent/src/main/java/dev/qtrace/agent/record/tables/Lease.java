package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.Ration;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One thread's hold on an element of a queue, or on a resource for which others wait at a blocker. */
public final class Lease {
    private final ThreadState holder;
    private final long since;
    private final @Nullable Frames stack;

    // Those of its last record.
    private @Nullable RecordedThread thread;
    private @Nullable RecordedResource resource;
    private int segment;

    public Lease(ThreadState holder, long since, @Nullable Frames stack) {
        this.holder = holder;
        this.since = since;
        this.stack = stack;
    }

    /** Writes it, unless this segment has it on that resource. */
    public void extend(Trace trace, @Nullable RecordedResource on, long now) throws IOException {
        if (on != null && (on != resource || segment != trace.out.segment()) && trace.out.admits(Ration.DETAIL)) {
            write(trace, on, now, false);
        }
    }

    public void end(Trace trace, long now) throws IOException {
        if (resource != null) {
            trace.out.insist(Ration.DETAIL);
            write(trace, resource, now, true);
        }
    }

    private void write(Trace trace, RecordedResource on, long now, boolean returned) throws IOException {
        thread = thread != null ? thread : trace.threads.of(holder, true);

        trace.begin(on instanceof RecordedQueue ? "held" : "lease", on)
                .put("thread", thread.define(trace.out))
                .put("time", now)
                .put("since", since)
                .optional("stack", trace.stacks.define(stack))
                .flag("returned", returned)
                .end();
        resource = on;
        segment = trace.out.segment();
    }
}
