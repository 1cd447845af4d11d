package dev.qtrace.agent.record.threads;

import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.PoolWorkers;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.locks.LockSupport;

/**
 * Tells whether probes would have anything to count, from what the application's threads have done since it was made.
 *
 * <p>A program that stands still fires no probe. Nor does a thread that only computes, and that one has the most to lose,
 * since a JVM's first retransformation can discard all compiled code. So while a thread computes, probes need a reason: a
 * new wait, a pool's worker that runs, a thread's start or end, or a queue. Otherwise any thread that has run is reason
 * enough, as nothing shows what it did between two sleeps.
 */
public final class Motion {
    public enum Kind {
        NONE,

        /** It may still be using a queue in which it never has to wait. */
        COMPUTING,

        COUNTABLE
    }

    private static final long FIRST_LOOK = 300 * Nanos.MILLISECOND;
    private static final long BETWEEN_LOOKS = 10 * Nanos.MILLISECOND;

    private final ThreadDumps dumps = ThreadDumps.ready();
    private final Map<Long, Long> cpuAtFirst = new HashMap<>();
    private final boolean hasProbes;
    private final long since;

    /** In a JVM that {@code hasProbes} from an earlier trace, there is no first retransformation to spare a thread. */
    public Motion(boolean hasProbes) {
        this.hasProbes = hasProbes;
        for (Thread thread : applicationThreads()) {
            cpuAtFirst.put(JdkInternals.id(thread), dumps.cpuNanos(thread));
        }
        since = System.nanoTime();
    }

    /** Waits a moment for something to count. */
    public boolean isCountableSoon() {
        for (; System.nanoTime() - since < FIRST_LOOK; LockSupport.parkNanos(BETWEEN_LOOKS)) {
            if (soFar() == Kind.COUNTABLE) {
                return true;
            }
        }
        return false;
    }

    /** Countable too where the JVM does not tell a thread's CPU time. A virtual thread shows in its carrier's. */
    public Kind soFar() {
        List<Thread> threads = applicationThreads();
        boolean ran = false;
        boolean computes = false;
        for (Thread thread : threads) {
            Long first = cpuAtFirst.get(JdkInternals.id(thread));
            if (first == null || first < 0) {
                return Kind.COUNTABLE;
            }
            if (first != dumps.cpuNanos(thread)) {
                Thread.State state = BaseMethods.state(thread);
                if (hasProbes || waitsForAnother(thread, state) || isWorker(thread)) {
                    return Kind.COUNTABLE;
                }
                ran = true;
                computes |= state == Thread.State.RUNNABLE;
            }
        }
        if (threads.size() != cpuAtFirst.size()) {
            return Kind.COUNTABLE;
        }
        // On a busy machine a sleeper gets its turn at once, and a thread that computes may have to wait for its own.
        boolean allHadATurn = System.nanoTime() - since >= FIRST_LOOK * 2 / 3;
        return computes ? Kind.COMPUTING : ran && allHadATurn ? Kind.COUNTABLE : Kind.NONE;
    }

    /** A timed wait with no blocker is taken for a sleep. */
    private static boolean waitsForAnother(Thread thread, Thread.State state) {
        return state == Thread.State.WAITING || state == Thread.State.BLOCKED || LockSupport.getBlocker(thread) != null;
    }

    private static boolean isWorker(Thread thread) {
        return thread instanceof ForkJoinWorkerThread || PoolWorkers.poolOf(thread) != null;
    }

    /** The JVM's own threads and the agent's are in the root group. Its cleaner wakes for the agent's garbage too. */
    private static List<Thread> applicationThreads() {
        List<Thread> threads = new ArrayList<>();
        for (Thread thread : ThisJvm.threads()) {
            ThreadGroup group = thread.getThreadGroup();
            boolean cleaner = thread.getClass().getName().endsWith(".misc.InnocuousThread");
            if (group != null && group.getParent() != null && !cleaner) {
                threads.add(thread);
            }
        }
        return threads;
    }
}
