package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;

/** What the agent spent, and what it left out, over some stretch of time. */
public record AgentCost(
        @Amount long cpuNanos,
        @Amount long lostWaits,
        @Amount long lostStacks,
        @Amount long lostSteps,
        @Amount long lostEvents,
        @Amount long lostExceptions,
        @Amount long lostOperations) {
    public static final AgentCost NONE = new AgentCost(0, 0, 0, 0, 0, 0, 0);

    public AgentCost plus(AgentCost other) {
        return new AgentCost(
                cpuNanos + other.cpuNanos,
                lostWaits + other.lostWaits,
                lostStacks + other.lostStacks,
                lostSteps + other.lostSteps,
                lostEvents + other.lostEvents,
                lostExceptions + other.lostExceptions,
                lostOperations + other.lostOperations);
    }
}
