package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field.Amount;
import dev.qtrace.viewer.trace.fields.Field.Required;

/** One long wait, sleep or native call outside a queue. One that is not open ends the open one with its thread and start. */
public record Stay(
        @Required long thread,
        @Required long start,
        @Amount long duration,
        @Required String state,
        int stack,
        int on,
        long owner,
        int queue,
        int peer,
        int port,
        boolean accepted,
        boolean self,
        int connections,
        boolean open,
        boolean beforeAttach)
        implements Timed {}
