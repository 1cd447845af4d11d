package dev.qtrace.agent.probe.state;

import dev.qtrace.agent.probe.control.Event;

/** A queue that has state of its own from now on. */
public final class NewQueue extends Event {
    public final QueueState queue;

    NewQueue(QueueState queue) {
        this.queue = queue;
    }
}
