package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.Event;

/** A thread's first use of a queue. */
public final class NewUse extends Event {
    public final QueueUse use;

    NewUse(QueueUse use) {
        this.use = use;
    }
}
