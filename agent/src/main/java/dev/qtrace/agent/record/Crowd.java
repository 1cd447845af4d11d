package dev.qtrace.agent.record;

import java.util.List;

/** The threads around a queue. */
interface Crowd {
    /** Adds the live ones to the lists. */
    void collect(List<Thread> consumers, List<Thread> others);
}
