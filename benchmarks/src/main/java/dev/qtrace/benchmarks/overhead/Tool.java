package dev.qtrace.benchmarks.overhead;

import java.util.Arrays;
import java.util.Locale;

/** What a workload runs under. */
enum Tool {
    UNTRACED,
    QTRACE,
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

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
