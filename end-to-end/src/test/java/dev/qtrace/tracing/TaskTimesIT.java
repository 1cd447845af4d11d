package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Trace;
import java.util.List;

/** No slow task of a pool is missed, whether it ran long or was queued long, and a sample stands for the others. */
class TaskTimesIT {
    private static final long SLOW = 300_000_000;
    private static final int ROUNDS = 3;

    @OnOldestAndNewestJvm
    void fromTheStart(Jvm jvm) {
        try (Fork fork = Programs.launch(jvm, "SlowTasks").start().awaitStdout("ready")) {
            assertTasks(fork);
        }
    }

    @OnOldestAndNewestJvm
    void afterAnAttach(Jvm jvm) {
        try (Fork fork =
                Programs.launch(jvm, "SlowTasks").withoutAgent().start().awaitStdout("ready")) {
            assertTasks(Attach.to(fork, ""));
        }
    }

    @OnEachJvm
    void ofForkJoinPools(Jvm jvm) {
        try (Fork fork = Programs.launch(jvm, "ForkedTasks").start().awaitStdout("ready")) {
            assertForkedTasks(fork);
        }
    }

    @OnOldestAndNewestJvm
    void ofForkJoinPoolsAfterAnAttach(Jvm jvm) {
        try (Fork fork =
                Programs.launch(jvm, "ForkedTasks").withoutAgent().start().awaitStdout("ready")) {
            assertForkedTasks(Attach.to(fork, ""));
        }
    }

    private static void assertForkedTasks(Fork fork) {
        fork.awaitTrace("the common pool's tasks", trace -> trace.has("task")).send("");
        fork.awaitTrace(
                "the other pool's",
                trace -> trace.queues().stream()
                        .anyMatch(pool -> trace.total(pool, "completed") >= 21
                                && trace.records("task", pool).stream()
                                        .anyMatch(task -> task.get("duration").asLong() >= 2 * SLOW)));
        Trace trace = fork.finish().succeeded().trace();

        JsonNode slow = trace.records("task").stream()
                .filter(task -> task.get("duration").asLong() >= 2 * SLOW)
                .findFirst()
                .orElseThrow();
        JsonNode pool = trace.queues().stream()
                .filter(queue -> queue.get("id").equals(slow.get("queue")))
                .findFirst()
                .orElseThrow();
        assertThat(slow.get("weight").asLong()).isOne();
        assertThat(pool.get("family").asText()).isEqualTo("ForkJoinPool");
        assertThat(trace.total(pool, "completed"))
                .as("without the task that ran inline")
                .isEqualTo(21);
    }

    private static void assertTasks(Fork fork) {
        fork.awaitTrace(
                "a sample of the quick tasks",
                trace -> trace.records("task").stream()
                        .anyMatch(task -> task.get("weight").asLong() > 1 && task.has("queuedNanos")));
        for (int round = 1; round <= ROUNDS; round++) {
            int rounds = round;
            fork.send("")
                    .awaitTrace(
                            "the slow tasks",
                            trace -> slowBy("duration", trace).size() >= rounds
                                    && slowBy("queuedNanos", trace).size() >= 5 * rounds);
        }
        Trace trace = fork.finish().succeeded().trace();

        JsonNode pool = trace.queues().stream()
                .filter(queue -> queue.has("pool"))
                .findFirst()
                .orElseThrow();
        List<JsonNode> tasks = trace.records("task", pool);
        assertThat(tasks)
                .isEqualTo(trace.records("task"))
                .allMatch(task -> trace.threadName(task, "thread").equals("worker-1"));
        assertThat(slowBy("duration", trace))
                .allMatch(task -> task.get("weight").asLong() == 1);
        assertThat(slowBy("queuedNanos", trace))
                .allMatch(task -> task.get("weight").asLong() == 1);
        long weight =
                tasks.stream().mapToLong(task -> task.get("weight").asLong()).sum();
        // Timing starts with the recorder's first tick, and the last tasks have yet to be added to a record.
        long takenSince = trace.records("interval", pool).stream()
                .filter(interval -> interval.get("start").asLong()
                        >= tasks.get(0).get("start").asLong())
                .mapToLong(interval -> interval.path("dequeued").asLong())
                .sum();
        assertThat(weight).isGreaterThan(tasks.size()).isBetween(takenSince - 50, trace.total(pool, "dequeued"));
        assertThat(tasks)
                .as("the quick tasks, which found the queue empty")
                .filteredOn(task ->
                        task.has("queuedNanos") && task.get("queuedNanos").asLong() < SLOW / 10)
                .hasSizeGreaterThan(1);
    }

    private static List<JsonNode> slowBy(String time, Trace trace) {
        return trace.records("task").stream()
                .filter(task -> task.path(time).asLong() >= SLOW)
                .toList();
    }
}
