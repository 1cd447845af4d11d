package dev.qtrace.viewer.cli.dumps;

import dev.qtrace.viewer.cli.jvm.DumpFile;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.cli.os.PerformanceData;
import dev.qtrace.viewer.cli.os.PerformanceData.Collector;
import dev.qtrace.viewer.trace.InputException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** The dumps of one JVM as it printed them, the file that holds them, and its collectors before and after. */
public record ThreadDumps(List<String> texts, Path file, List<Collector> before, List<Collector> after) {
    private static final int WANTED = 3;
    private static final Duration APART = Duration.ofSeconds(1);

    /** Takes and saves them; fewer than three if the JVM ends meanwhile, as one with a full heap well may. */
    public static ThreadDumps take(TargetJvm target, Path out) {
        List<Collector> before = PerformanceData.collectors(target.process());
        List<Collector> after = before;
        List<String> texts = new ArrayList<>();
        try {
            while (texts.size() < WANTED) {
                if (!texts.isEmpty()) {
                    LockSupport.parkNanos(APART.toNanos());
                }
                // With -l the JVM would walk its heap, to find who holds each lock of java.util.concurrent.
                texts.add(target.ask(jvm -> jvm.command("Thread.print")));
                after = PerformanceData.collectors(target.process());
            }
        } catch (InputException e) {
            if (texts.isEmpty()) {
                throw e;
            }
        }
        return new ThreadDumps(texts, DumpFile.write(out, target.pid(), texts), before, after);
    }
}
