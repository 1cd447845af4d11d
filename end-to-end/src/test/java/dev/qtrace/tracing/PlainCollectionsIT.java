package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.Trace;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.parallel.Execution;

/** An ArrayDeque, a LinkedList or a PriorityQueue becomes a queue in the trace when it keeps growing. */
class PlainCollectionsIT {
    private static final Set<String> CALLS = Set.of(
            "ArrayDeque producer feeder offer",
            "ArrayDeque consumer server iterator.remove",
            "LinkedList producer feeder add",
            "PriorityQueue producer feeder add",
            "PriorityQueue consumer server poll");

    @OnEachJvm
    @Execution(CONCURRENT)
    void thoseThatKeepGrowingAreRecordedAndNoOthers(Jvm jvm) {
        try (Fork fork = Programs.launch(jvm, "PlainBacklogs").start()) {
            fork.awaitTrace(
                    "each side of each collection, and a sample of the consumer",
                    trace -> calls(trace).containsAll(CALLS)
                            && plain(trace).stream().allMatch(queue -> hasGrown(trace, queue))
                            && trace.records("sample").stream()
                                    .anyMatch(sample ->
                                            trace.threadName(sample, "thread").equals("server")));

            Trace trace = fork.finish().succeeded().trace();

            assertThat(calls(trace)).isEqualTo(CALLS);
            assertThat(plain(trace))
                    .allMatch(queue -> queue.has("depthOnly"))
                    .extracting(queue -> queue.get("class").asText())
                    .containsExactlyInAnyOrder(
                            "java.util.ArrayDeque", "java.util.LinkedList", "java.util.PriorityQueue");
            for (JsonNode queue : plain(trace)) {
                assertThat(trace.records("site", queue))
                        .allMatch(site -> trace.frames(site).stream()
                                .anyMatch(frame -> frame.matches(".*PlainBacklogs\\.(feed|serve)\\(.*")));
            }
        }
    }

    private static List<JsonNode> plain(Trace trace) {
        return trace.queues().stream().filter(queue -> queue.has("plain")).toList();
    }

    private static boolean hasGrown(Trace trace, JsonNode queue) {
        List<JsonNode> intervals = trace.records("interval", queue);
        return !intervals.isEmpty()
                && intervals.get(intervals.size() - 1).get("depth").asLong()
                        > intervals.get(0).get("depth").asLong();
    }

    private static Set<String> calls(Trace trace) {
        Set<String> calls = new TreeSet<>();
        for (JsonNode queue : plain(trace)) {
            for (JsonNode site : trace.records("site", queue)) {
                calls.add(String.join(
                        " ",
                        queue.get("family").asText(),
                        site.get("role").asText(),
                        trace.threadName(site, "thread"),
                        site.get("op").asText()));
            }
        }
        return calls;
    }
}
