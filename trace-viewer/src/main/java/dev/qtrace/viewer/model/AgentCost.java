package dev.qtrace.viewer.model;

import dev.qtrace.viewer.trace.records.Tick;

/** What the agent spent, and what it left out, over the selected time. */
public record AgentCost(
        long cpuNanos,
        long lostWaits,
        long lostStacks,
        long lostSteps,
        long lostEvents,
        long lostExceptions,
        long lostOperations) {
    static final AgentCost NONE = new AgentCost(0, 0, 0, 0, 0, 0, 0);

    AgentCost plus(Tick tick) {
        return new AgentCost(
                cpuNanos + tick.cpuNanos(),
                lostWaits + tick.lostWaits(),
                lostStacks + tick.lostStacks(),
                lostSteps + tick.lostSteps(),
                lostEvents + tick.lostEvents(),
                lostExceptions + tick.lostExceptions(),
                lostOperations + tick.lostOperations());
    }
}
