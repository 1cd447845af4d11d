package dev.qtrace.viewer.cli;

import java.util.Locale;

/** Writes a dump as {@code jstack} does. A thread keeps its id from draft to draft, if it is added in the same order. */
public final class JstackDraft {
    static final String PARK = "jdk.internal.misc.Unsafe.park(java.base@17/Native Method)";
    static final String SLEEP = "java.lang.Thread.sleep(java.base@17/Native Method)";
    static final String READ = "sun.nio.ch.SocketDispatcher.read0(java.base@17/Native Method)";
    static final String AWAIT =
            "java.util.concurrent.locks.AbstractQueuedSynchronizer$ConditionObject.await(Aqs.java:1630)";
    static final String WORKER = "java.util.concurrent.ThreadPoolExecutor.runWorker(ThreadPoolExecutor.java:1136)";

    private final StringBuilder text = new StringBuilder();
    private final int second;
    private int id;
    private boolean moving;

    /** The dump that is taken this many seconds after the first. */
    public JstackDraft(int second) {
        this.second = second;
        text.append("2026-01-31 09:05:%02d\n".formatted(second));
        text.append("Full thread dump OpenJDK 64-Bit Server VM (17+35 mixed mode):\n\n");
    }

    /** Two threads that each wait for the monitor that the other has, and an idle one. */
    public static JstackDraft deadlock(int second) {
        return new JstackDraft(second)
                .thread("left \"1\"", "BLOCKED", "com.acme.Bank.debit(Bank.java:10)", wants("a1"), has("b2"))
                .thread("right", "BLOCKED", "com.acme.Bank.credit(Bank.java:20)", wants("b2"), has("a1"))
                .idleWorker("pool-1-thread-1");
    }

    static String wants(String address) {
        return "- waiting to lock <0x00000000" + address + "> (a com.acme.Account)";
    }

    static String has(String address) {
        return "- locked <0x00000000" + address + "> (a com.acme.Account)";
    }

    static String parksOn(String address, String className) {
        return "- parking to wait for  <0x00000000" + address + "> (a java.util.concurrent." + className + ")";
    }

    /** The threads that are added from here on use some CPU time between dumps. */
    JstackDraft moving() {
        moving = true;
        return this;
    }

    /** Each line is a frame, or begins with a dash and tells of a lock. */
    public JstackDraft thread(String name, String state, String... lines) {
        id++;
        text.append(String.format(
                Locale.ROOT,
                "\"%s\" #%d prio=5 os_prio=0 cpu=%.2fms elapsed=%d.25s tid=0x7f%d nid=0x%d runnable\n   java.lang.Thread.State: %s\n",
                name,
                id,
                1.5 + (moving ? 4 * second : 0),
                60 + second,
                id,
                id,
                state));
        for (String line : lines) {
            text.append(line.startsWith("-") ? "\t" : "\tat ").append(line).append('\n');
        }
        text.append("\tat java.lang.Thread.run(java.base@17/Thread.java:840)\n\n");
        return this;
    }

    JstackDraft threads(int count, String pool, String state, String... lines) {
        for (int number = 1; number <= count; number++) {
            thread(pool + "-" + number, state, lines);
        }
        return this;
    }

    JstackDraft idleWorker(String name) {
        return thread(
                name,
                "WAITING",
                PARK,
                parksOn("c3", "locks.AbstractQueuedSynchronizer$ConditionObject"),
                AWAIT,
                "java.util.concurrent.LinkedBlockingQueue.take(LinkedBlockingQueue.java:435)",
                "java.util.concurrent.ThreadPoolExecutor.getTask(ThreadPoolExecutor.java:1062)",
                WORKER);
    }

    @Override
    public String toString() {
        return text
                + "\"VM Thread\" os_prio=0 cpu=4.26ms elapsed=99.00s tid=0x7f00 nid=0x99 runnable\n\nJNI global refs: 7, weak refs: 0\n\n";
    }
}
