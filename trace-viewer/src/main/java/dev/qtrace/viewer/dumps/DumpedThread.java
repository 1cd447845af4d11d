package dev.qtrace.viewer.dumps;

import dev.qtrace.viewer.values.CallStack;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thread in one dump.
 *
 * @param id the same in every dump of its JVM
 * @param cpuNanos negative if unknown
 * @param ageNanos negative if unknown
 * @param owner the name or id of the thread that has {@code awaited}, where the dump gives it
 */
public record DumpedThread(
        String id,
        String name,
        boolean daemon,
        boolean virtual,
        Thread.State state,
        long cpuNanos,
        long ageNanos,
        CallStack stack,
        @Nullable DumpedLock awaited,
        @Nullable String owner,
        List<DumpedLock> held) {}
