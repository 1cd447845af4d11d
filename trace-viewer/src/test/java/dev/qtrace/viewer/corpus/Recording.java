package dev.qtrace.viewer.corpus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.trace.read.Trace;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** A trace's records, and copies of it that are harder to diagnose. */
record Recording(List<ObjectNode> records) {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int IDLE_THREADS = 40;
    private static final int UNUSED_IDS = 9_000_000;
    private static final List<String> COUNTERS = List.of(
            "enqueued",
            "dequeued",
            "removed",
            "failedOffers",
            "retriedOffers",
            "rejected",
            "emptyPolls",
            "emptyChecks",
            "sizeCalls",
            "capacityChecks",
            "casAttempts",
            "casFailures",
            "completed");

    static Recording read(Path file) throws IOException {
        try (InputStream content = new GZIPInputStream(Files.newInputStream(file))) {
            return new Recording(JSON.readerFor(ObjectNode.class)
                    .<ObjectNode>readValues(content)
                    .readAll());
        }
    }

    static boolean is(JsonNode record, String type) {
        return record.get("type").asText().equals(type);
    }

    Trace writeTo(Path file) throws IOException {
        Files.write(file, records.stream().map(ObjectNode::toString).toList());
        return Trace.open(file);
    }

    Recording withoutAThirdOfItsSamples() {
        Random random = new Random(1);
        return new Recording(records.stream()
                .filter(record -> !is(record, "sample") || random.nextInt(3) > 0)
                .toList());
    }

    /** As the agent writes the queues of a class without probes: depths and waits, but no counts of operations. */
    Recording withoutCounters() {
        return new Recording(records.stream()
                .filter(record -> !is(record, "cas"))
                .map(record -> is(record, "queue")
                        ? record.deepCopy().put("depthOnly", true)
                        : record.deepCopy().remove(COUNTERS))
                .toList());
    }

    /** Adds the workers of a pool that never gets a task, and as many threads that wait for a connection. */
    Recording withIdleThreads() {
        long end = records.stream()
                .mapToLong(record -> record.path("time").asLong())
                .max()
                .orElse(0);
        List<ObjectNode> added = new ArrayList<>();
        added.add(stack(
                UNUSED_IDS,
                "jdk.internal.misc.Unsafe.park(Native Method)",
                "java.util.concurrent.LinkedBlockingQueue.take(LinkedBlockingQueue.java:435)",
                "java.util.concurrent.ThreadPoolExecutor.getTask(ThreadPoolExecutor.java:1062)",
                "java.util.concurrent.ThreadPoolExecutor.runWorker(ThreadPoolExecutor.java:1122)"));
        added.add(stack(
                UNUSED_IDS + 1,
                "sun.nio.ch.Net.accept(Native Method)",
                "java.net.ServerSocket.accept(ServerSocket.java:532)"));
        added.add(record("queue")
                .put("id", UNUSED_IDS)
                .put("class", "java.util.concurrent.LinkedBlockingQueue")
                .put("family", "LinkedBlockingQueue")
                .put("order", "fifo")
                .put("time", 0)
                .put("pool", "java.util.concurrent.ThreadPoolExecutor"));
        for (int id = UNUSED_IDS; id < UNUSED_IDS + IDLE_THREADS; id++) {
            boolean worker = id % 2 == 0;
            added.add(record("thread").put("id", id).put("name", (worker ? "spare-" : "listener-") + id % 100));
            ObjectNode wait = worker
                    ? record("open")
                            .put("queue", UNUSED_IDS)
                            .put("reason", "empty")
                            .put("op", "take")
                            .put("stack", UNUSED_IDS)
                    : record("stay").put("state", "RUNNABLE").put("open", true).put("stack", UNUSED_IDS + 1);
            added.add(wait.put("thread", id).put("start", 0).put("duration", 0));
        }
        added.add(record("interval")
                .put("queue", UNUSED_IDS)
                .put("start", 0)
                .put("duration", end)
                .put("depth", 0)
                .put("maxDepth", 0)
                .put("waitingEmpty", IDLE_THREADS / 2)
                .put("emptyNanos", end * IDLE_THREADS / 2));
        List<ObjectNode> all = new ArrayList<>(records);
        all.addAll(1, added);
        return new Recording(all);
    }

    private static ObjectNode stack(int id, String... frames) {
        ObjectNode stack = record("stack").put("id", id);
        Stream.of(frames).forEach(stack.putArray("frames")::add);
        return stack;
    }

    private static ObjectNode record(String type) {
        return JSON.createObjectNode().put("type", type);
    }
}
