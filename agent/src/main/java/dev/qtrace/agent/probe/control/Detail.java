package dev.qtrace.agent.probe.control;

/** How much a trace records: the values of the option {@code detail}. */
public enum Detail {
    /** Operations are counted only behind open {@link Gates}. */
    LIGHT,
    WAITS,
    FULL
}
