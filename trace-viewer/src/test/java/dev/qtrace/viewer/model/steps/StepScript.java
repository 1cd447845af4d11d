package dev.qtrace.viewer.model.steps;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Writes a small full-detail trace. Threads 1 to 4 are A to D, and step n happens at n ms. */
public final class StepScript {
    public static final int A = 1;
    public static final int B = 2;
    public static final int C = 3;
    public static final int D = 4;

    private final List<ObjectNode> records = new ArrayList<>();
    private int steps;

    /** @param queue the fields of queue 1, as {@code name=value} words */
    public StepScript(String queue) {
        record("header", "format=1 traceId=t segment=0 time=0 detail=full");
        for (int thread = A; thread <= D; thread++) {
            record("thread", "id=" + thread + " name=" + (char) ('A' + thread - A));
        }
        record("queue", "id=1 class=com.acme.Ring family=Ring order=fifo time=0 variable=ring " + queue);
    }

    public StepScript step(long thread, String kind, String fields) {
        steps++;
        return record(
                "step",
                "seq=" + steps * 10L + " time=" + steps * 1_000_000L + " queue=1 thread=" + thread + " kind=" + kind
                        + " " + fields);
    }

    public StepScript locks(long thread, String name) {
        return step(thread, "lock", "name=" + name).step(thread, "acquire", "name=" + name);
    }

    public StepScript record(String type, String fields) {
        ObjectNode record = JsonNodeFactory.instance.objectNode().put("type", type);
        for (String field : fields.strip().split(" ", -1)) {
            String[] pair = field.split("=", 2);
            if (pair[1].matches("-?\\d+")) {
                record.put(pair[0], Long.parseLong(pair[1]));
            } else if (pair[1].equals("true")) {
                record.put(pair[0], true);
            } else {
                record.put(pair[0], pair[1]);
            }
        }
        records.add(record);
        return this;
    }

    public Path writeIn(Path directory) {
        record("end", "time=9000000000 reason=exit");
        try {
            return Files.write(
                    directory.resolve("steps.jsonl"),
                    records.stream().map(ObjectNode::toString).toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
