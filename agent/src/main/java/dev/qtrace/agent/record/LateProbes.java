package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.threads.Motion;

/** Has the probes put in once a program that stood still at the attach begins to move. */
public final class LateProbes {
    private final Motion motion;
    private final Runnable installation;
    private boolean begun;

    public LateProbes(Motion motion, Runnable installation) {
        this.motion = motion;
        this.installation = installation;
    }

    void update(long now) {
        if (!begun && motion.hasShown()) {
            begun = true;
            Event.Notice.post(
                    "probes",
                    "no thread moved in the first " + now / Nanos.MILLISECOND + " ms, so the probes went in only then");
            ThisJvm.daemon("qtrace-probes", installation).start();
        }
    }
}
