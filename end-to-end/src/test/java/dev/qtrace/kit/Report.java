package dev.qtrace.kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** What the real viewer prints for {@code report --json}. */
public record Report(JsonNode json) {

    public static Report of(Path trace, String... flags) {
        Object[] arguments = Stream.concat(Stream.of("report", "--json", trace.toString()), Stream.of(flags))
                .toArray();
        return new Report(Trace.parse(Viewer.run(arguments).stdout()));
    }

    public boolean complete() {
        return json.required("complete").asBoolean();
    }

    public List<JsonNode> queues() {
        return json.required("queues").valueStream().toList();
    }

    public List<JsonNode> findings() {
        return json.required("findings").valueStream().toList();
    }

    /** The findings above {@code info}. */
    public List<JsonNode> alarms() {
        return findings().stream()
                .filter(finding -> !finding.path("severity").asText().equals("info"))
                .toList();
    }

    /** The time that the trace covers. */
    public Duration length() {
        return Duration.ofNanos(
                json.required("endNanos").asLong() - json.required("startNanos").asLong());
    }

    public JsonNode queue(long id) {
        List<JsonNode> matches = queues().stream()
                .filter(queue -> queue.path("id").asLong() == id)
                .toList();
        assertThat(matches).as("queue %d among %s", id, queues()).hasSize(1);
        return matches.get(0);
    }

    /** The one queue whose {@code createdAt} contains the text. */
    public JsonNode queueCreatedAt(String text) {
        List<JsonNode> matches = queues().stream()
                .filter(queue -> queue.path("createdAt").asText().contains(text))
                .toList();
        assertThat(matches).as("queues created at %s among %s", text, queues()).hasSize(1);
        return matches.get(0);
    }
}
