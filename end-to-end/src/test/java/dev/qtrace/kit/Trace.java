package dev.qtrace.kit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toUnmodifiableList;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** A trace's records, read without the viewer's code so that the two can be held against each other. */
public final class Trace {
    private static final ObjectMapper JSON = new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

    private final List<JsonNode> records;
    private final Map<String, List<JsonNode>> recordsOfType;
    private final Map<Long, JsonNode> queues;
    private final Map<Long, JsonNode> threads;
    private final Map<Long, JsonNode> stacks;

    private Trace(List<Path> files, BiConsumer<Path, List<JsonNode>> check) {
        List<JsonNode> all = new ArrayList<>();
        for (Path file : files) {
            List<JsonNode> segment = wholeLines(file).map(Trace::parse).toList();
            check.accept(file, segment);
            all.addAll(segment);
        }
        records = List.copyOf(all);
        recordsOfType = records.stream()
                .collect(groupingBy(record -> record.path("type").asText(), toUnmodifiableList()));
        queues = definitions("queue");
        threads = definitions("thread");
        stacks = definitions("stack");
    }

    /** Reads all the segments that remain of a trace, and fails if one breaks the format. */
    public static Trace read(Path file) {
        Trace trace = new Trace(segments(file), TraceFormat::check);
        assertThat(trace.records).as("records of %s", file).isNotEmpty();
        return trace;
    }

    /** Reads one segment alone. */
    public static Trace readSegment(Path file) {
        return new Trace(List.of(file), TraceFormat::check);
    }

    /** Reads a trace that may be growing, or not there yet, without checking its format. */
    public static Trace soFar(Path file) {
        return new Trace(segments(file), (segment, records) -> {});
    }

    /** The files that remain of a trace, oldest first. */
    public static List<Path> segments(Path file) {
        String name = file.getFileName().toString();
        int suffix = name.contains(".jsonl") ? name.lastIndexOf(".jsonl") : name.length();
        Pattern segment = Pattern.compile(
                Pattern.quote(name.substring(0, suffix)) + "(?:\\.(\\d+))?" + Pattern.quote(name.substring(suffix)));
        Map<Integer, Path> found = new TreeMap<>();
        try (Stream<Path> siblings = Files.list(file.getParent())) {
            siblings.forEach(sibling -> {
                Matcher matcher = segment.matcher(sibling.getFileName().toString());
                if (matcher.matches()) {
                    found.put(matcher.group(1) == null ? 0 : Integer.parseInt(matcher.group(1)), sibling);
                }
            });
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new ArrayList<>(found.values());
    }

    public List<JsonNode> records() {
        return records;
    }

    public List<JsonNode> records(String type) {
        return recordsOfType.getOrDefault(type, List.of());
    }

    /** The records of one type about one queue. */
    public List<JsonNode> records(String type, JsonNode queue) {
        return records(type).stream()
                .filter(record -> record.path("queue").equals(queue.path("id")))
                .toList();
    }

    public boolean has(String type) {
        return !records(type).isEmpty();
    }

    /** The latest definition of each queue. */
    public List<JsonNode> queues() {
        return List.copyOf(queues.values());
    }

    /** The queues with a frame in their creation stack that contains the text. */
    public List<JsonNode> queuesCreatedIn(String text) {
        return queues().stream()
                .filter(queue -> frames(queue).stream().anyMatch(frame -> frame.contains(text)))
                .toList();
    }

    /** The one queue with a frame in its creation stack that contains the text. */
    public JsonNode queueCreatedIn(String text) {
        List<JsonNode> matches = queuesCreatedIn(text);
        assertThat(matches).as("queues created in %s among %s", text, queues()).hasSize(1);
        return matches.get(0);
    }

    /** A count such as {@code enqueued}, summed over the queue's intervals. */
    public long total(JsonNode queue, String count) {
        return records("interval", queue).stream()
                .mapToLong(interval -> interval.path(count).asLong())
                .sum();
    }

    /** The name of the thread in a field such as {@code thread} or {@code wokenBy}; empty if the field is left out. */
    public String threadName(JsonNode record, String field) {
        return record.has(field)
                ? threads.get(record.get(field).asLong()).path("name").asText()
                : "";
    }

    /** The frames of a record's {@code stack}; none if it has no stack. */
    public List<String> frames(JsonNode record) {
        if (!record.has("stack")) {
            return List.of();
        }
        return stacks.get(record.get("stack").asLong())
                .path("frames")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }

    private Map<Long, JsonNode> definitions(String type) {
        Map<Long, JsonNode> latest = new LinkedHashMap<>();
        records(type).forEach(record -> latest.put(record.path("id").asLong(), record));
        return latest;
    }

    private static Stream<String> wholeLines(Path file) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (InputStream raw = Files.newInputStream(file);
                InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            in.transferTo(bytes);
        } catch (EOFException | NoSuchFileException expected) {
            // The agent is still writing this segment, was killed, or has just deleted it.
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        String text = bytes.toString(UTF_8);
        return text.substring(0, text.lastIndexOf('\n') + 1).lines();
    }

    static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (JsonProcessingException e) {
            throw new AssertionError("Not JSON: " + json, e);
        }
    }
}
