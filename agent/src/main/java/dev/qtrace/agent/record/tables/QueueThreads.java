package dev.qtrace.agent.record.tables;

import java.util.List;

/** The threads around a queue. */
public interface QueueThreads {
    /** Adds the live ones to the lists. */
    void collect(List<Thread> consumers, List<Thread> others);
}
