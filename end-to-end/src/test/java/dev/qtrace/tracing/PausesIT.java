package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Trace;
import java.util.List;

/** A stop of the whole JVM is in the trace with its time, the heap that it left, and who asked for it. */
class PausesIT {
    private static final long MEGABYTE = 1 << 20;

    @OnOldestAndNewestJvm
    void fromTheStart(Jvm jvm) {
        try (Fork fork = collecting(jvm, "-XX:+UseG1GC").start().awaitStdout("ready")) {
            assertPause(fork);
        }
    }

    @OnOldestAndNewestJvm
    void afterAnAttach(Jvm jvm) {
        try (Fork fork =
                collecting(jvm, "-XX:+UseSerialGC").withoutAgent().start().awaitStdout("ready")) {
            assertPause(Attach.to(fork, "probes=on"));
        }
    }

    private static Launch collecting(Jvm jvm, String collector) {
        return Programs.launch(jvm, "Collecting").jvmOptions("-Xmx256m", "-XX:-UseSerialGC", collector);
    }

    private static void assertPause(Fork fork) {
        // An origin is a look-up, and those are answered in order: so the beans have been found.
        fork.awaitTrace("the recorder at work", trace -> trace.records("tick").size() > 1 && trace.has("origin"));
        fork.send("")
                .awaitTrace(
                        "the pause",
                        trace -> !requested(trace).isEmpty() && trace.queues().size() >= 2);
        Trace trace = fork.finish().succeeded().trace();

        assertThat(requested(trace)).hasSize(1);
        JsonNode pause = requested(trace).get(0);
        assertThat(trace.threadName(pause, "thread")).isEqualTo("main");
        assertThat(trace.frames(pause).get(0)).startsWith("java.lang.System.gc");
        assertThat(trace.frames(pause).get(1)).contains("Collecting.tidyUp");
        assertThat(pause.get("heapUsed").asLong()).isBetween(60 * MEGABYTE, 130 * MEGABYTE);
        assertThat(pause.get("heapMax").asLong()).isBetween(200 * MEGABYTE, 256 * MEGABYTE);
        long before = madeAt(trace, 11);
        long after = madeAt(trace, 12);
        long duration = pause.get("duration").asLong();
        assertThat(duration).isLessThanOrEqualTo(after - before + 2_000_000);
        assertThat(pause.get("start").asLong() + duration).as("its end").isGreaterThan(before);
        assertThat(trace.records("notice")).isEmpty();
    }

    private static List<JsonNode> requested(Trace trace) {
        return trace.records("pause").stream()
                .filter(pause -> pause.has("stack"))
                .toList();
    }

    private static long madeAt(Trace trace, int capacity) {
        return trace.queues().stream()
                .filter(queue -> queue.path("capacity").asInt() == capacity)
                .findFirst()
                .orElseThrow()
                .get("time")
                .asLong();
    }
}
