package dev.qtrace.viewer.dumps;

import dev.qtrace.viewer.values.Span;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A thread in one dump of a series, with what it did since the dump before.
 *
 * @param dump the dump's index in the series
 * @param owner the thread that holds the lock which it waits for; null if unknown
 * @param cpu its share of one core since the dump before; negative if unknown
 * @param stayed whether it is where it was in the dump before
 * @param stoodStill whether it is known not to have left that place in between
 */
public record StackSample(
        int dump, DumpedThread thread, @Nullable DumpedThread owner, double cpu, boolean stayed, boolean stoodStill) {
    /** Dumps that are closer than this show a busy thread standing still. */
    private static final long LEAST_APART = 500 * Span.MILLISECOND;

    /** Less than it takes to wake up and wait again. A blocked thread gets more, since the JVM wakes it to try the monitor. */
    private static final long NO_CPU = 15_000;

    private static final long NO_CPU_IF_BLOCKED = Span.MILLISECOND;

    /** {@code apart} is the time between the two dumps, and negative if unknown. */
    static StackSample of(
            int dump, DumpedThread now, @Nullable DumpedThread owner, @Nullable StackSample before, long apart) {
        if (before == null || before.dump != dump - 1) {
            return new StackSample(dump, now, owner, -1, false, false);
        }
        DumpedThread then = before.thread;
        long passed = then.ageNanos() >= 0 && now.ageNanos() >= 0 ? now.ageNanos() - then.ageNanos() : apart;
        long used = then.cpuNanos() >= 0 ? now.cpuNanos() - then.cpuNanos() : -1;
        boolean stayed = now.stack().equals(then.stack())
                && now.state() == then.state()
                && Objects.equals(idOf(owner), idOf(before.owner));
        // Without CPU times, only a future shows that it is the same wait: each call has a new one.
        boolean sameCall = used >= 0
                ? used < (now.state() == Thread.State.BLOCKED ? NO_CPU_IF_BLOCKED : NO_CPU)
                : now.awaited() != null
                        && now.awaited().equals(then.awaited())
                        && now.awaited().className().contains("Future");
        return new StackSample(
                dump,
                now,
                owner,
                used >= 0 && passed > 0 ? Math.min(1, (double) used / passed) : -1,
                stayed,
                stayed && sameCall && (passed < 0 || passed >= LEAST_APART));
    }

    private static @Nullable String idOf(@Nullable DumpedThread thread) {
        return thread == null ? null : thread.id();
    }
}
