package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.OnOldestAndNewestJvm;
import dev.qtrace.kit.Trace;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.parallel.Execution;

/** Which workers have a task in hand, how many tasks a pool completes, and who wakes whom. */
@Execution(CONCURRENT)
class TasksAndWakesIT {
    @OnEachJvm
    void fromTheStart(Jvm jvm) {
        try (Fork fork = errands(jvm).start().awaitStdout("ready")) {
            run(fork);
            fork.awaitFacts(() -> {
                Trace trace = Trace.soFar(fork.traceFile());
                assertThat(wakes(trace, "taker", "queue")).isEqualTo(10);
                assertThat(wakes(trace, "awaiter", "blocker")).isEqualTo(10);
                // A notify does not tell whom it wakes.
                assertThat(wakes(trace, "", "blocker")).isEqualTo(10);
            });
            assertThat(fork.finish().succeeded().trace().records("notice")).isEmpty();
        }
    }

    @OnOldestAndNewestJvm
    void afterAnAttach(Jvm jvm) {
        try (Fork fork = errands(jvm).withoutAgent().start().awaitStdout("ready")) {
            run(Attach.to(fork, ""));
            fork.awaitFacts(() -> assertThat(wakes(Trace.soFar(fork.traceFile()), "awaiter", "blocker"))
                    .isEqualTo(10));
        }
    }

    private static Launch errands(Jvm jvm) {
        return Libraries.addTomcat(Programs.launch(jvm, "Errands"), jvm);
    }

    private static void run(Fork fork) {
        fork.awaitTrace(
                "the idle workers and the blockers",
                trace -> threads(trace, "open")
                                        .filter(name -> name.matches("(jdk|tomcat).*"))
                                        .distinct()
                                        .count()
                                == 6
                        && threads(trace, "stay").toList().containsAll(List.of("awaiter", "listener")));
        assertThat(fork.trace().records()).noneMatch(record -> record.has("taskOf") || record.has("completed"));

        fork.send("").awaitStdout("done").awaitFacts(() -> {
            assertPool(Trace.soFar(fork.traceFile()), 20);
            assertPool(Trace.soFar(fork.traceFile()), 30);
        });
    }

    private static void assertPool(Trace trace, int capacity) {
        JsonNode pool = trace.queues().stream()
                .filter(queue -> queue.path("capacity").asInt() == capacity)
                .findFirst()
                .orElseThrow();
        assertThat(trace.total(pool, "completed")).isEqualTo(5);
        assertThat(trace.records("interval", pool))
                .last()
                .matches(interval -> interval.path("workers").asInt() == 3
                        && interval.path("busyWorkers").asInt() == 2);
        for (String type : List.of("stay", "open")) {
            assertThat(trace.records(type))
                    .filteredOn(record -> record.path("taskOf").equals(pool.get("id")))
                    .isNotEmpty()
                    .allMatch(record -> !record.path("queue").equals(pool.get("id")));
        }
    }

    private static Stream<String> threads(Trace trace, String type) {
        return trace.records(type).stream().map(record -> trace.threadName(record, "thread"));
    }

    private static long wakes(Trace trace, String waiter, String resource) {
        return trace.records("wake").stream()
                .filter(wake -> wake.has(resource)
                        && trace.threadName(wake, "wokenBy").equals("main")
                        && trace.threadName(wake, "thread").equals(waiter))
                .mapToLong(wake -> wake.get("count").asLong())
                .sum();
    }
}
