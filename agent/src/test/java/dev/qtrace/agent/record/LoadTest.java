package dev.qtrace.agent.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.record.output.Settings;
import dev.qtrace.agent.record.output.TraceFile;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Reads a folder that is laid out as Linux's {@code /proc} and {@code /sys}. */
@ExtendWith(WithProbes.class)
class LoadTest {
    private static final long SECOND = 1_000_000_000;

    @TempDir
    Path root;

    private Load load;
    private TraceWriter out;
    private long now;

    @BeforeEach
    void open() throws IOException {
        load = new Load(root.toString());
        out = new TraceWriter(
                TraceFile.create(root.resolve("x.jsonl").toFile(), Long.MAX_VALUE), new Settings(name -> false));
    }

    @AfterEach
    void close() throws IOException {
        out.close("stopped");
    }

    @Test
    void countsOnlyTheApplicationsThreads() throws IOException {
        write("proc/self/cgroup", "0::/shop\n");
        for (int second = 1; second <= 2; second++) {
            useCpu(40 * second);
            delay(7, "orders-1", 300L * second);
            delay(8, "C2 CompilerThre", 5000L * second);
            write("sys/fs/cgroup/shop/cpu.stat", "nr_throttled 3\nthrottled_usec " + 9 * second + "\n");

            tick();
        }

        assertThat(records())
                .singleElement()
                .asString()
                .endsWith("\"cpuNanos\":400000000,\"runQueueNanos\":300,\"throttledNanos\":9000}");
    }

    @Test
    void findsAVersion1GroupThatAContainerHasMountedAsItsRoot() throws IOException {
        write("proc/self/cgroup", "4:cpuset:/other\n3:cpu,cpuacct:/docker/shop\n0::/\n");
        for (int second = 1; second <= 2; second++) {
            useCpu(40 * second);
            write("sys/fs/cgroup/cpu/cpu.stat", "nr_throttled 3\nthrottled_time " + 70 * second + "\n");
            tick();
        }

        assertThat(records()).singleElement().asString().endsWith("\"cpuNanos\":400000000,\"throttledNanos\":70}");
    }

    @Test
    void threadsThatTakeTurnsAreAllCounted() throws IOException {
        for (int second = 1; second <= 4; second++) {
            useCpu(40 * second);
            for (int thread = 0; thread < 512; thread++) {
                delay(thread, "worker", 10L * second);
            }
            tick();
        }

        assertThat(records().subList(1, 3)).allMatch(record -> record.endsWith("\"runQueueNanos\":5120}"));
    }

    @Test
    void writesNothingWithoutLinuxOrWhileTheJvmIsIdle() throws IOException {
        tick();
        tick();
        for (int second = 1; second <= 3; second++) {
            useCpu(1000 + second);
            tick();
        }

        assertThat(records()).isEmpty();
    }

    private void tick() throws IOException {
        now += SECOND;
        load.update(out, now, false);
    }

    private List<String> records() throws IOException {
        out.flush();
        return Files.readAllLines(root.resolve("x.jsonl")).stream().skip(1).toList();
    }

    private void useCpu(int clockTicks) throws IOException {
        write("proc/self/stat", "7 (odd) name) S 1 7 7 0 -1 0 0 0 0 0 " + clockTicks + " 5 0 0 20\n");
    }

    private void delay(int thread, String name, long nanos) throws IOException {
        write("proc/self/task/" + thread + "/comm", name + "\n");
        write("proc/self/task/" + thread + "/schedstat", "123 " + nanos + " 4\n");
    }

    private void write(String file, String text) throws IOException {
        Files.createDirectories(root.resolve(file).getParent());
        Files.writeString(root.resolve(file), text);
    }
}
