package dev.qtrace.blockers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Trace;
import java.util.List;

/** What a trace says of blockers, by the names of the threads around them. */
record Recorded(Trace trace) {

    /** The records of one type that are about a thread. */
    List<JsonNode> by(String thread, String type) {
        return trace.records(type).stream()
                .filter(record -> trace.threadName(record, "thread").equals(thread))
                .toList();
    }

    /** The latest word on a thread's wait. */
    JsonNode stay(String thread) {
        return last(by(thread, "stay").stream().filter(stay -> stay.has("on")).toList(), "waits of " + thread);
    }

    JsonNode blockerOf(String thread) {
        return blocker(stay(thread).get("on"));
    }

    /** The latest definition of a blocker, or of the one that it has folded into. */
    JsonNode blocker(JsonNode id) {
        JsonNode blocker = last(
                trace.records("blocker").stream()
                        .filter(record -> record.get("id").equals(id))
                        .toList(),
                "definitions of blocker " + id);
        return blocker.has("into") ? blocker(blocker.get("into")) : blocker;
    }

    /** The records of one type, such as {@code release}, about the blocker that a thread waits on. */
    List<JsonNode> onBlockerOf(String waiter, String type) {
        JsonNode blocker = blockerOf(waiter);
        return trace.records(type).stream()
                .filter(record ->
                        record.has("blocker") && blocker(record.get("blocker")).equals(blocker))
                .toList();
    }

    /** The names of the threads that those in a set of stays waited for. */
    List<String> owners(List<JsonNode> stays) {
        return stays.stream()
                .filter(stay -> stay.has("owner"))
                .map(stay -> trace.threadName(stay, "owner"))
                .toList();
    }

    boolean isIn(JsonNode record, String method) {
        return trace.frames(record).stream().anyMatch(frame -> frame.contains(method));
    }

    private static JsonNode last(List<JsonNode> records, String description) {
        assertThat(records).as(description).isNotEmpty();
        return records.get(records.size() - 1);
    }
}
