package dev.qtrace.viewer.render.html;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Writes a trace for a test. Fields are {@code name=value} words; a value such as {@code 20ms} becomes nanoseconds. */
final class TraceDraft {
    static final long MILLISECOND = 1_000_000;
    private static final int CREATION_STACK = 100;
    private static final ObjectMapper JSON = new ObjectMapper();

    private final List<ObjectNode> records = new ArrayList<>();

    TraceDraft() {
        add("header", "format=1 traceId=t segment=0 time=0 pid=4121 java=21.0.5 detail=waits main=com.acme.Import");
    }

    /** A queue of capacity 4 with id 1, and threads 1 and 2. */
    static TraceDraft ofOneQueue() {
        return new TraceDraft().thread(1, "producer").thread(2, "consumer").queue(1, "jobs");
    }

    TraceDraft thread(long id, String name) {
        return add("thread", "id=" + id).with("name", name);
    }

    TraceDraft queue(int id, String name) {
        return stack(CREATION_STACK, "com.acme.Import.<init>(Import.java:31)")
                .add(
                        "queue",
                        "id=" + id + " family=ArrayBlockingQueue order=fifo time=0 capacity=4 stack=" + CREATION_STACK)
                .with("class", "java.util.concurrent.ArrayBlockingQueue")
                .with("variable", name);
    }

    TraceDraft stack(int id, String... frames) {
        return add("stack", "id=" + id).with("frames", frames);
    }

    TraceDraft add(String type, String fields) {
        records.add(JSON.createObjectNode().put("type", type));
        for (String field : fields.split(" ", -1)) {
            String[] pair = field.split("=", 2);
            with(pair[0], parse(pair[1]));
        }
        return this;
    }

    /** Sets a field of the latest record. */
    TraceDraft with(String name, Object value) {
        records.get(records.size() - 1).set(name, JSON.valueToTree(value));
        return this;
    }

    private static Object parse(String value) {
        if (value.matches("\\d+ms")) {
            return Long.parseLong(value.replace("ms", "")) * MILLISECOND;
        }
        if (value.matches("-?\\d+")) {
            return Long.parseLong(value);
        }
        return value.equals("true") ? true : value;
    }

    Path writeTo(Path file) {
        try {
            return Files.write(file, records.stream().map(ObjectNode::toString).toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
