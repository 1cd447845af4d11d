package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.TraceWriter;
import dev.qtrace.agent.record.threads.Motion;
import java.io.IOException;

/** Has the probes put in once they would have something to count, in a program that gave them nothing at the attach. */
public final class LateProbes {
    private final Motion motion;
    private final Runnable installation;
    private boolean begun;

    public LateProbes(Motion motion, Runnable installation) {
        this.motion = motion;
        this.installation = installation;
    }

    /** Only probes can tell whether a thread that computes uses a queue, so it gets them if the program {@code mayHaveQueue}. */
    void update(TraceWriter out, boolean mayHaveQueue, long now, boolean finishing) throws IOException {
        Motion.Kind seen = begun ? Motion.Kind.NONE : motion.soFar();
        if (finishing) {
            if (seen == Motion.Kind.COMPUTING) {
                out.writeNotice(
                        "no-probes",
                        "threads only computed or slept, so no class was changed, and the trace has no counts");
            }
        } else if (seen == Motion.Kind.COUNTABLE || (seen == Motion.Kind.COMPUTING && mayHaveQueue)) {
            begun = true;
            Event.Notice.post(
                    "probes",
                    "nothing to count showed in the first " + now / Nanos.MILLISECOND
                            + " ms, so the probes went in only then");
            ThisJvm.daemon("qtrace-probes", installation).start();
        }
    }
}
