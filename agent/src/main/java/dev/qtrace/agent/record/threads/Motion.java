package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/** Tells whether any thread of the application has run. A program that stands still would fire no probe, so it gets none. */
public final class Motion {
    private static final long FIRST_LOOK = 300 * Nanos.MILLISECOND;
    private static final long BETWEEN_LOOKS = 10 * Nanos.MILLISECOND;

    private final ThreadDumps dumps = ThreadDumps.ready();
    private final Map<Long, Long> cpuAtFirst = cpuTimes();

    /** Waits a moment for a thread to run. */
    public boolean showsSoon() {
        for (long start = System.nanoTime();
                System.nanoTime() - start < FIRST_LOOK;
                LockSupport.parkNanos(BETWEEN_LOOKS)) {
            if (hasShown()) {
                return true;
            }
        }
        return false;
    }

    /** Also true where the JVM does not tell a thread's CPU time. A virtual thread shows in its carrier's. */
    public boolean hasShown() {
        return cpuAtFirst.containsValue(-1L) || !cpuAtFirst.equals(cpuTimes());
    }

    /** The JVM's own threads and the agent's are in the root group. Its cleaner wakes for the agent's garbage too. */
    private Map<Long, Long> cpuTimes() {
        Map<Long, Long> times = new HashMap<>();
        for (Thread thread : ThisJvm.threads()) {
            ThreadGroup group = thread.getThreadGroup();
            if (group != null
                    && group.getParent() != null
                    && !thread.getClass().getName().endsWith(".misc.InnocuousThread")) {
                times.put(JdkInternals.id(thread), dumps.cpuNanos(thread));
            }
        }
        return times;
    }
}
