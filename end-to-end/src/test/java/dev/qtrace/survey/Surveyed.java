package dev.qtrace.survey;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Attach;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs the programs in {@code dev.qtrace.programs.survey}, and reads what a survey wrote of them. */
record Surveyed(Trace trace) {
    /** Time enough on any machine. */
    static final String PATIENT = "survey=600s";

    static Launch launch(Jvm jvm, String program, Object... arguments) {
        return Launch.program(jvm, "dev.qtrace.programs.survey." + program, arguments)
                .quickStart();
    }

    static Fork attach(Fork fork, String options) {
        fork.awaitStdout("standing");
        return Attach.to(fork, options);
    }

    /** The latest definitions of the queues and blockers. */
    List<JsonNode> subjects() {
        Map<Integer, JsonNode> latest = new LinkedHashMap<>();
        Stream.concat(trace.records("queue").stream(), trace.records("blocker").stream())
                .forEach(record -> latest.put(record.get("id").asInt(), record));
        return List.copyOf(latest.values());
    }

    List<JsonNode> allAt(String path) {
        return subjects().stream()
                .filter(subject -> subject.path("path").asText().equals(path))
                .toList();
    }

    JsonNode at(String path) {
        assertThat(allAt(path)).as("%s among %s", path, subjects()).hasSize(1);
        return allAt(path).get(0);
    }

    /** The queue on which a thread has been blocked since before the attach. */
    JsonNode queueOf(String thread) {
        JsonNode id = trace.records("open").stream()
                .filter(wait -> wait.has("beforeAttach")
                        && trace.threadName(wait, "thread").equals(thread))
                .findFirst()
                .orElseThrow(() -> new AssertionError(thread + " has no open wait"))
                .get("queue");
        return subjects().stream()
                .filter(subject -> subject.get("id").equals(id))
                .findFirst()
                .orElseThrow();
    }

    long depth(JsonNode queue) {
        return trace.records("interval", queue).stream()
                .filter(interval -> interval.has("depth"))
                .reduce((earlier, later) -> later)
                .map(interval -> interval.get("depth").asLong())
                .orElse(-1L);
    }

    /** As "consumer ship", with the flags after it, for the methods that make the call themselves. */
    List<String> roles(String path) {
        List<JsonNode> ids =
                allAt(path).stream().map(subject -> subject.get("id")).toList();
        return trace.records("role").stream()
                .filter(role ->
                        !role.has("calls") && ids.contains(role.has("queue") ? role.get("queue") : role.get("blocker")))
                .map(role -> role.get("role").asText() + " "
                        + role.get("frame").asText().replaceAll(".*\\.(.*)\\(.*", "$1")
                        + (role.has("guessed") ? " guessed" : "")
                        + (role.has("onExit") ? " onExit" : ""))
                .toList();
    }

    /** The threads that wait for a future whose task is known to be in a queue. */
    List<String> waitingForTasksIn(String path) {
        List<JsonNode> ids =
                allAt(path).stream().map(subject -> subject.get("id")).toList();
        return trace.records("stay").stream()
                .filter(stay -> ids.contains(stay.path("queue")))
                .map(stay -> trace.threadName(stay, "thread"))
                .distinct()
                .toList();
    }

    /** On a slow machine, blockers can be noticed after the first survey, and are left to a later one. */
    boolean hasAllOfStandstill() {
        return !roles("Orders.pending").isEmpty()
                && !roles("Office.mailbox").isEmpty()
                && !roles("Standstill.STOPPED").isEmpty()
                && waitingForTasksIn("Standstill.LOOKUPS").size() == 2
                && trace.has("survey");
    }
}
