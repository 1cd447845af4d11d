package dev.qtrace.viewer.model;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.values.Span;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Writes a small trace by hand. Times are milliseconds, and threads are known by their names. */
public final class SmallTrace {
    public static final String SLEEP = "java.lang.Thread.sleep(Native Method)";
    public static final String PARK = "jdk.internal.misc.Unsafe.park(Native Method)";
    public static final String WORKER = "java.util.concurrent.ThreadPoolExecutor.runWorker(ThreadPoolExecutor.java:1)";
    public static final String POOL = "java.util.concurrent.ThreadPoolExecutor";

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Set<String> TIMES = Set.of("time", "start", "duration", "since", "weight");

    private final List<String> lines = new ArrayList<>();
    private final Map<String, Integer> threads = new HashMap<>();
    private final Map<List<String>, Integer> stacks = new HashMap<>();
    private final long length;
    private int queues;
    private boolean cutOff;

    public SmallTrace(long millis) {
        this(millis, "com.acme.Main");
    }

    public SmallTrace(long millis, String main) {
        this(millis, main, false);
    }

    private SmallTrace(long millis, String main, boolean attached) {
        length = millis;
        add(
                "header",
                "format",
                1,
                "traceId",
                "t",
                "segment",
                0,
                "time",
                0,
                "cpus",
                4,
                "main",
                main,
                "attached",
                attached);
    }

    public static SmallTrace attached(long millis) {
        return new SmallTrace(millis, "com.acme.Main", true);
    }

    /** A frame of the application: {@code at("Store.save")}. */
    public static String at(String method) {
        return "com.acme." + method + "(" + method.substring(0, method.indexOf('.')) + ".java:7)";
    }

    /** Any record, as pairs of name and value. A thread may be given by name, and a stack as a list of frames. */
    public SmallTrace add(String type, Object... pairs) {
        ObjectNode line = JSON.createObjectNode().put("type", type);
        for (int index = 0; index < pairs.length; index += 2) {
            String name = (String) pairs[index];
            Object value = pairs[index + 1];
            if (value instanceof String thread
                    && Set.of("thread", "owner", "holder").contains(name)) {
                line.put(name, threadId(thread));
            } else if (value instanceof List<?> frames
                    && name.toLowerCase(Locale.ROOT).endsWith("stack")) {
                line.put(name, stackId(frames.stream().map(String::valueOf).toList()));
            } else if (TIMES.contains(name) || name.endsWith("Nanos")) {
                line.put(name, ((Number) value).longValue() * Span.MILLISECOND);
            } else {
                line.set(name, JSON.valueToTree(value));
            }
        }
        lines.add(line.toString());
        return this;
    }

    private int threadId(String name) {
        if (threads.putIfAbsent(name, threads.size() + 1) == null) {
            add("thread", "id", threads.size(), "name", name);
        }
        return threads.get(name);
    }

    private int stackId(List<String> frames) {
        if (stacks.putIfAbsent(frames, stacks.size() + 1) == null) {
            add("stack", "id", stacks.size(), "frames", frames);
        }
        return stacks.get(frames);
    }

    /** A LinkedBlockingQueue that the application assigned to {@code variable}, unless {@code pairs} say otherwise. */
    public Writer queue(String variable, Object... pairs) {
        queues++;
        add(
                "queue",
                join(
                        pairs,
                        "id",
                        queues,
                        "class",
                        "java.util.concurrent.LinkedBlockingQueue",
                        "family",
                        "LinkedBlockingQueue",
                        "order",
                        "fifo",
                        "time",
                        0,
                        "variable",
                        variable,
                        "stack",
                        List.of(at("Main.main"))));
        return new Writer(queues);
    }

    /** Twenty samples a second. */
    public SmallTrace samples(String thread, long from, long to, String state, List<String> stack, Object... pairs) {
        for (long time = from + 50; time <= to; time += 50) {
            add("sample", join(pairs, "thread", thread, "time", time, "weight", 50, "state", state, "stack", stack));
        }
        return this;
    }

    public SmallTrace sleeps(String thread, long from, long to, String method) {
        return samples(thread, from, to, "TIMED_WAITING", List.of(SLEEP, at(method)));
    }

    public SmallTrace cutOff() {
        cutOff = true;
        return this;
    }

    public Path writeTo(Path file) throws IOException {
        String last = "{\"type\":\"" + (cutOff ? "tick" : "end") + "\",\"reason\":\"exit\",\"time\":"
                + length * Span.MILLISECOND + "}";
        return Files.write(file, Stream.concat(lines.stream(), Stream.of(last)).toList());
    }

    public Model model() {
        return model(Selection.ALL);
    }

    public Model model(Selection selection, String... applicationPackages) {
        try {
            Path file = Files.createTempFile("small", ".jsonl");
            try {
                return Model.read(Trace.open(writeTo(file)), selection, List.of(applicationPackages), share -> {});
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Object[] join(Object[] last, Object... first) {
        return Stream.concat(Stream.of(first), Stream.of(last)).toArray();
    }

    /** Writes the records of one queue. */
    public final class Writer {
        private final int id;
        private long clock;
        private long depth;

        private Writer(int id) {
            this.id = id;
        }

        public int id() {
            return id;
        }

        /** Intervals of 100 ms up to {@code to}. In each, {@code in} come, {@code out} go, and {@code pairs} hold. */
        public Writer until(long to, long in, long out, Object... pairs) {
            for (; clock < to; clock += 100) {
                long before = depth;
                depth += in - out;
                add(
                        "interval",
                        join(
                                pairs,
                                "queue",
                                id,
                                "start",
                                clock,
                                "duration",
                                100,
                                "enqueued",
                                in,
                                "dequeued",
                                out,
                                "depth",
                                depth,
                                "maxDepth",
                                Math.max(before, depth)));
            }
            return this;
        }

        public Writer producer(String thread, long to, long count, String... stack) {
            return site(thread, "producer", "put", stack).activity(thread, to, "enqueued", count);
        }

        public Writer consumer(String thread, long to, long count, String... stack) {
            return site(thread, "consumer", "take", stack).activity(thread, to, "dequeued", count);
        }

        public Writer site(String thread, String role, String op, String... stack) {
            add(
                    "site",
                    "queue",
                    id,
                    "thread",
                    thread,
                    "time",
                    role.equals("producer") ? 0 : 1,
                    "role",
                    role,
                    "op",
                    op,
                    "stack",
                    List.of(stack));
            return this;
        }

        public Writer activity(String thread, long to, Object... pairs) {
            add("activity", join(pairs, "queue", id, "thread", thread, "start", 1, "duration", to - 1));
            return this;
        }

        /** A wait that lasts to the end of the trace. */
        public Writer blocks(String thread, String reason, long from, String... stack) {
            add(
                    "open",
                    "queue",
                    id,
                    "thread",
                    thread,
                    "reason",
                    reason,
                    "start",
                    from,
                    "duration",
                    200,
                    "op",
                    reason.equals("full") ? "put" : "take",
                    "stack",
                    List.of(stack));
            return this;
        }
    }
}
