package dev.qtrace.benchmarks.overhead;

import java.util.Arrays;
import java.util.Locale;

/** What a workload runs under. */
enum Tool {
    UNTRACED,
    /** Untraced too: its distance from 1 is the benchmark's own error. */
    CONTROL,
    QTRACE,
    /** The agent with {@code detail=light}. */
    LIGHT,
    /** Another jar of the agent, such as the last release's. */
    OTHER_AGENT,
    /** Flight Recorder with its default settings, which leave out parks of under 20 ms. */
    JFR,
    /** Flight Recorder with every park. */
    JFR_PARK_0,
    /** Lock and wall-clock profiling together, at the default intervals. */
    ASYNC_PROFILER;

    static Tool named(String name) {
        return Arrays.stream(values())
                .filter(tool -> tool.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "no tool is called " + name + "; choose from " + Arrays.toString(values())));
    }

    boolean isPeer() {
        return this == JFR || this == JFR_PARK_0 || this == ASYNC_PROFILER;
    }

    boolean isAgent() {
        return this == QTRACE || this == LIGHT || this == OTHER_AGENT;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
