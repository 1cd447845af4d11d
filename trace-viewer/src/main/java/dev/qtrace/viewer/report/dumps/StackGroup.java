package dev.qtrace.viewer.report.dumps;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.Optional;

/**
 * Threads of the last dump that have one stack, and moved alike.
 *
 * @param typical what the first of them does
 * @param movement what the series shows of them; empty for a single dump
 * @param cpu the cores that they used together during the series; negative if unknown
 * @param awaited the locks that they wait for, each with its holder
 */
public record StackGroup(
        List<JvmThread> threads,
        Activity typical,
        boolean idle,
        String movement,
        double cpu,
        List<String> awaited,
        List<String> held) {
    private static final double NOTABLE_CPU = 0.05;

    /** The application's innermost frame, or else a library's, or else the JDK's. */
    public Frame frame() {
        CallStack stack = typical.stack();
        return Optional.ofNullable(typical.place())
                .or(stack::caller)
                .orElse(stack.frames().get(0));
    }

    /** {@code in network I/O, stood still in all 3 dumps}. */
    public String words() {
        return typical.doing().words()
                + (movement.isEmpty() ? "" : ", " + movement)
                + (cpu < NOTABLE_CPU ? "" : ", used " + Figures.percent(cpu) + " of a core");
    }

    public static int count(List<StackGroup> groups) {
        return groups.stream().mapToInt(group -> group.threads.size()).sum();
    }
}
