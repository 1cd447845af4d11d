package dev.qtrace.blockers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** Futures that hang or fail show in the trace, though no thread waits on them. */
class StagesIT {
    private static final List<String> SWALLOWING = List.of("callback", "chain", "task");
    private static final List<String> READING = List.of("handled", "joined", "got");

    @OnEachJvm
    void fromTheStart(Jvm jvm) {
        try (Fork fork = launch(jvm).start().awaitStdout("ready")) {
            assertStages(fork);
        }
    }

    @Test
    void afterAnAttach() {
        try (Fork fork = launch(Jvm.current()).withoutAgent().start().awaitStdout("ready")) {
            assertStages(Attach.to(fork, ""));
        }
    }

    private static Launch launch(Jvm jvm) {
        return Launch.program(jvm, "dev.qtrace.programs.blockers.LostStages").quickStart();
    }

    private static void assertStages(Fork fork) {
        fork.send("");
        awaitPending(fork, "late", pending -> pending.has("open"));
        awaitPending(fork, "lost", pending -> pending.path("count").asInt() == 3);
        fork.awaitTrace("the failures", trace -> trace.records("death").size() >= 6)
                .send("");
        awaitPending(fork, "late", pending -> !pending.has("open"));
        awaitPending(fork, "lost", pending -> pending.path("collected").asInt() == 3);
        Recorded recorded = new Recorded(fork.finish().succeeded().trace());

        assertThat(recorded.by("lost", "pending"))
                .allMatch(pending -> pending.has("open") && recorded.isIn(pending, "LostStages.lambda$main"));
        assertThat(recorded.by("joiner", "pending"))
                .as("a thread's wait, which is a stay")
                .isEmpty();
        for (String thread : SWALLOWING) {
            assertThat(recorded.by(thread, "death"))
                    .as(thread)
                    .filteredOn(death -> death.has("exception"))
                    .singleElement()
                    .matches(death -> death.has("unread") && !death.has("message") && recorded.isIn(death, ".fail("));
        }
        for (String thread : READING) {
            assertThat(recorded.by(thread, "death"))
                    .as(thread)
                    .filteredOn(death -> death.has("exception"))
                    .singleElement()
                    .matches(death -> !death.has("unread"));
        }
    }

    private static void awaitPending(Fork fork, String thread, Predicate<JsonNode> state) {
        fork.awaitTrace(
                "the futures of " + thread,
                trace -> new Recorded(trace).by(thread, "pending").stream().anyMatch(state));
    }
}
