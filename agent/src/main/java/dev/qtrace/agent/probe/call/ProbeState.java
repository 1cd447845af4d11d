package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.blockers.ResourcePool;
import dev.qtrace.agent.probe.blockers.Wakes;
import dev.qtrace.agent.probe.control.Detail;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.plain.Growth;
import dev.qtrace.agent.probe.plain.WatchedCollection;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.ThreadTable;

/** Starts and stops all the state that probes keep. */
public final class ProbeState {
    private ProbeState() {}

    public static void start(Detail detail, boolean probes) {
        forget();
        ThreadTable.open();
        Tracing.switchOn(detail, probes);
    }

    /** Starts over from time 0, keeping only the notices: the agent's own start-up is no part of the trace. */
    public static void restart(Detail detail) {
        Event event = Event.drain();
        start(detail, Switch.isOpen());
        for (; event != null; event = event.next) {
            if (event instanceof Event.Notice) {
                Event.Notice.post(((Event.Notice) event).code, ((Event.Notice) event).message);
            }
        }
    }

    /** From here on, probes pass calls through. Frames that are already running finish with the state they have. */
    public static void stop() {
        Tracing.switchOff();
        forget();
    }

    private static void forget() {
        ThreadTable.close();
        QueueTable.clear();
        Growth.forget();
        Wakes.forget();
        for (int slot = 0; slot < Thrown.SLOTS; slot++) {
            Thrown.TABLE.set(slot, null);
        }
        ForkJoinWorker.forget();
        ResourcePool.forget();
        WatchedCollection.forget();
        QueueClasses.forgetResolved();
        QueueClasses.withdrawUnprobed();
        Event.drain();
        LongestWaits.replace(LongestWaits.MOST, 0);
    }
}
