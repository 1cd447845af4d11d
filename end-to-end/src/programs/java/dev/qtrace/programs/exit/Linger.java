package dev.qtrace.programs.exit;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.concurrent.locks.LockSupport;

/**
 * A second agent, which holds the JVM's exit until qtrace has caught up. By design qtrace delays an exit by less than a
 * second and leaves out the rest, so without this a short program's trace would depend on the machine's load.
 */
public final class Linger implements Runnable {
    /** A tick that was under way, one that raises the last look-ups, and one that writes their answers. */
    private static final int TICKS = 3;

    private Linger() {}

    public static void premain(String options) {
        Runtime.getRuntime().addShutdownHook(new Thread(new Linger(), "linger"));
    }

    @Override
    public void run() {
        Thread recorder = named("qtrace-recorder");
        Thread lookups = named("qtrace-lookups");
        for (int tick = 0; tick < TICKS && recorder != null; tick++) {
            long rests = rests(recorder);
            while (recorder.isAlive() && (rests(recorder) == rests || isWorking(lookups))) {
                LockSupport.parkNanos(5_000_000);
            }
        }
    }

    private static Thread named(String name) {
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            if (thread.getName().equals(name)) {
                return thread;
            }
        }
        return null;
    }

    /** The recorder parks once between two ticks. */
    private static long rests(Thread recorder) {
        ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(recorder.getId());
        return info == null ? -1 : info.getWaitedCount();
    }

    private static boolean isWorking(Thread thread) {
        return thread != null && thread.getState() == Thread.State.RUNNABLE;
    }
}
