package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;

/**
 * Writes {@code load} records: the CPU time that the process got, and the signs that it wanted more. They are changes in
 * Linux's counters. A counter that cannot be read is negative, and never changes.
 */
final class Load {
    /** Linux gives CPU times in hundredths of a second. */
    private static final long CLOCK_TICK = 10 * Nanos.MILLISECOND;

    /** A JVM whose queues are at rest is idle if it uses less than one part in this many of a core. */
    private static final int IDLE_PART = 20;

    /** A thread's file takes about 10 µs to read. Where there are more threads, they take turns. */
    private static final int MOST_THREADS = 256;

    private static final String[] NOT_THE_APPLICATIONS = {"qtrace-", "C1 Compiler", "C2 Compiler", "GC Thread", "G1 "};

    private final String root;
    private final byte[] buffer = new byte[32 * 1024];
    private final Map<String, Long> counters = new HashMap<>();
    private final Map<String, Long> delayOfThread = new HashMap<>();
    private int turn;
    private long last = -1;
    private long threadsReadAt;

    /** {@code root} is the folder that holds {@code /proc} and {@code /sys}: empty, outside tests. */
    Load(String root) {
        this.root = root;
    }

    void update(TraceWriter out, long now, boolean hasBusyQueue) throws IOException {
        if (last >= 0 && now - last < Nanos.SECOND) {
            return;
        }
        String process = after(") ", read("/proc/self/stat"));
        long cpu = change(counters, "cpu", (number(process, 11) + number(process, 12)) * CLOCK_TICK);
        long throttled = change(counters, "throttled", throttledNanos());

        boolean active = last >= 0 && !process.isEmpty() && (hasBusyQueue || cpu > (now - last) / IDLE_PART);
        // An idle JVM's threads are read now and then, so that its next record is not charged with hours of delays.
        long runQueue = active || last < 0 || now - threadsReadAt > 10 * Nanos.SECOND ? runQueueNanos(now) : 0;
        if (active && out.admits(Ration.TOTALS)) {
            out.begin("load")
                    .span(last, now - last)
                    .optional("cpuNanos", cpu)
                    .optional("runQueueNanos", runQueue)
                    .optional("throttledNanos", throttled)
                    .end();
        }
        last = now;
    }

    /** For how long the application's threads have been runnable without a core since each was last read. */
    long runQueueNanos(long now) {
        threadsReadAt = now;
        // Where a security manager forbids the one, it would make the other throw.
        String[] ids = read("/proc/self/stat").isEmpty() ? null : new File(root + "/proc/self/task").list();
        if (ids == null) {
            return 0;
        }
        delayOfThread.keySet().retainAll(new HashSet<>(Arrays.asList(ids)));
        long total = 0;
        for (int count = 0; count < Math.min(ids.length, MOST_THREADS); count++) {
            turn = (turn + 1) % ids.length;
            String folder = "/proc/self/task/" + ids[turn];
            long delay = change(delayOfThread, ids[turn], number(read(folder + "/schedstat"), 1));
            total += delay > 0 && !Text.startsWithAny(read(folder + "/comm"), NOT_THE_APPLICATIONS) ? delay : 0;
        }
        return total;
    }

    /** Tries version 2 of cgroups, then version 1. A container may have its own group mounted as the root. */
    private long throttledNanos() {
        String groups = read("/proc/self/cgroup");
        String inVersion1 = "/cpu" + after("cpu,cpuacct:", groups) + after("cpu:", groups);
        for (String group : new String[] {after("0::", groups), "", inVersion1, "/cpu"}) {
            String stat = read("/sys/fs/cgroup" + group + "/cpu.stat");
            if (stat.contains("throttled_")) {
                long micros = number(after("throttled_usec ", stat), 0);
                return micros >= 0 ? micros * 1000 : number(after("throttled_time ", stat), 0);
            }
        }
        return -1;
    }

    private static long change(Map<String, Long> known, String counter, long value) {
        Long before = known.put(counter, value);
        return before == null || before < 0 ? 0 : Math.max(value - before, 0);
    }

    /** The rest of the line after the marker's last occurrence; empty if there is none. */
    private static String after(String marker, String text) {
        int at = text.lastIndexOf(marker);
        return at < 0 ? "" : text.substring(at + marker.length()).split("\n", 2)[0];
    }

    /** The word with that index, as a number; negative if it is none. */
    private static long number(String words, int index) {
        try {
            return Long.parseLong(words.split(" ", index + 2)[index]);
        } catch (NumberFormatException | ArrayIndexOutOfBoundsException unreadable) {
            return -1;
        }
    }

    private String read(String path) {
        return ThisJvm.read(root + path, buffer);
    }
}
