package dev.qtrace.kit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Holds one segment to the JSON Schema, and to the format's rules that span lines. */
public final class TraceFormat {
    private static final SchemaRegistry REGISTRY =
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);
    private static final JsonNode DOCUMENT = readDocument();
    private static final Map<String, Schema> SCHEMA_OF_TYPE = new ConcurrentHashMap<>();
    private static final Map<String, String> TYPE_REFERRED_TO = Map.of(
            "thread",
            "thread",
            "wokenBy",
            "thread",
            "holder",
            "thread",
            "owner",
            "thread",
            "target",
            "thread",
            "queue",
            "queue",
            "within",
            "queue",
            "taskOf",
            "queue",
            "stack",
            "stack",
            "causeStack",
            "stack");

    private final Path file;
    private final Set<String> defined = new HashSet<>();
    private final Map<Long, Long> intervalEnds = new HashMap<>();
    private int line;

    private TraceFormat(Path file) {
        this.file = file;
    }

    /** The published schema of a line. */
    public static Schema schema() {
        return REGISTRY.getSchema(DOCUMENT);
    }

    private static List<String> recordTypes() {
        return DOCUMENT.at("/properties/type/enum")
                .valueStream()
                .map(JsonNode::asText)
                .toList();
    }

    static void check(Path file, List<JsonNode> records) {
        TraceFormat segment = new TraceFormat(file);
        records.forEach(record -> segment.checkNext(record, records.size()));
    }

    private void checkNext(JsonNode record, int lines) {
        line++;
        String type = record.path("type").asText();
        List<?> errors =
                SCHEMA_OF_TYPE.computeIfAbsent(type, TraceFormat::schemaOf).validate(record);
        require(errors.isEmpty(), record, errors);
        require(type.equals("header") == (line == 1), record, "the header is the first line");
        require(!type.equals("end") || line == lines, record, "the end is the last line");
        TYPE_REFERRED_TO.forEach((field, target) -> {
            // A definition's owner is a class, not a thread.
            if (record.path(field).isNumber()) {
                require(defined.contains(target + record.get(field)), record, field + " is not defined yet");
            }
        });
        if (record.has("id")) {
            defined.add(type + record.get("id"));
        }
        if (type.equals("interval")) {
            checkInterval(record);
        }
    }

    private void checkInterval(JsonNode interval) {
        long start = interval.get("start").asLong();
        Long previousEnd = intervalEnds.put(
                interval.get("queue").asLong(), start + interval.get("duration").asLong());
        require(previousEnd == null || previousEnd == start, interval, "the last interval ended at " + previousEnd);
        require(interval.path("depth").asLong() <= interval.path("maxDepth").asLong(), interval, "depth > maxDepth");
    }

    private void require(boolean holds, JsonNode record, Object rule) {
        if (!holds) {
            throw new AssertionError(file + ":" + line + " breaks the trace format (" + rule + "): " + record);
        }
    }

    /** Skips the schema's choice among all types, which would take most of the time. */
    private static Schema schemaOf(String type) {
        if (!recordTypes().contains(type)) {
            return schema();
        }
        ObjectNode narrowed = DOCUMENT.deepCopy();
        narrowed.remove("allOf");
        return REGISTRY.getSchema(narrowed.put("$ref", "#/$defs/" + type));
    }

    private static JsonNode readDocument() {
        try {
            return Trace.parse(Files.readString(Built.ROOT.resolve("docs/trace.schema.json")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
