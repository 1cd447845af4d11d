package dev.qtrace.benchmarks.reading;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/**
 * Writes the trace of an imaginary busy service, about 1 MB for each second of its life: 40 queues, each with two
 * producers and four consumers that mostly wait for work. Once, for five seconds, queue 1's consumers are slow and its
 * producers wait for room; those are the longest waits. The same size always gives the same bytes.
 *
 * <p>Arguments: {@code FILE MEGABYTES}.
 */
public final class TraceGenerator {
    private static final long MILLISECOND = 1_000_000;
    private static final long INTERVAL = 100 * MILLISECOND;
    private static final int QUEUES = 40;
    private static final int PRODUCERS = 2;
    private static final int CONSUMERS = 4;
    private static final int CAPACITY = 256;
    private static final int WAITS_PER_CONSUMER = 3;
    private static final int STALL_INTERVALS = 50;
    private static final String QUEUE = "java.util.concurrent.ArrayBlockingQueue";

    /** Each queue has one stack of each kind. */
    private enum Stack {
        CREATED,
        PUTTING,
        TAKING,
        WORKING
    }

    private final Writer out;
    private final SplittableRandom random = new SplittableRandom(1);
    private final StringBuilder line = new StringBuilder();
    private final int[] depths = new int[QUEUES + 1];
    private int lastStack = (QUEUES + 1) * Stack.values().length;
    private long written;

    private TraceGenerator(Writer out) {
        this.out = out;
    }

    public static void main(String[] arguments) throws IOException {
        if (arguments.length != 2 || !arguments[1].matches("[1-9]\\d{0,6}")) {
            System.err.println("usage: TraceGenerator FILE MEGABYTES");
            System.exit(2);
        }
        write(Path.of(arguments[0]), Long.parseLong(arguments[1]) * 1_000_000);
    }

    public static void write(Path file, long bytes) throws IOException {
        try (Writer out = Files.newBufferedWriter(file, UTF_8)) {
            new TraceGenerator(out).generate(bytes);
        }
    }

    private void generate(long bytes) throws IOException {
        begin("header")
                .number("format", 1)
                .text("traceId", "generated-" + bytes)
                .number("segment", 0)
                .number("time", 0)
                .text("startedAt", "2026-01-01T00:00:00Z")
                .number("pid", 4121)
                .text("agent", "generated")
                .text("java", "17")
                .text("vm", "generated")
                .number("cpus", 16)
                .text("detail", "waits")
                .text("main", "com.acme.Service")
                .end();
        begin("origin")
                .text("package", "com.acme")
                .text("source", "service.jar")
                .end();
        for (int queue = 1; queue <= QUEUES; queue++) {
            define(queue);
        }
        long time = 0;
        for (int stalled = 0; written < bytes; time += INTERVAL) {
            boolean stalling = written > bytes / 2 && stalled++ < STALL_INTERVALS;
            for (int queue = 1; queue <= QUEUES; queue++) {
                if (stalling && queue == 1) {
                    stalledInterval(queue, time);
                } else {
                    healthyInterval(queue, time);
                }
            }
            if ((time + INTERVAL) % (10 * INTERVAL) == 0) {
                begin("tick")
                        .number("time", time + INTERVAL)
                        .number("cpuNanos", 9 * MILLISECOND)
                        .number("lostWaits", random.nextInt(9000))
                        .end();
            }
        }
        begin("end").number("time", time).text("reason", "exit").end();
    }

    private void define(int queue) throws IOException {
        String owner = "com.acme.Stage" + queue;
        String file = "(Stage" + queue + ".java:";
        stack(
                stackId(queue, Stack.CREATED),
                QUEUE + ".<init>(ArrayBlockingQueue.java:272)",
                owner + ".<init>" + file + "31)");
        stack(
                stackId(queue, Stack.PUTTING),
                QUEUE + ".put(ArrayBlockingQueue.java:370)",
                owner + ".submit" + file + "44)");
        stack(
                stackId(queue, Stack.TAKING),
                QUEUE + ".take(ArrayBlockingQueue.java:420)",
                owner + ".run" + file + "58)");
        stack(
                stackId(queue, Stack.WORKING),
                "sun.nio.ch.Net.poll(Native Method)",
                "com.acme.Store.save(Store.java:88)",
                owner + ".run" + file + "59)");
        begin("queue")
                .number("id", queue)
                .text("class", QUEUE)
                .text("family", "ArrayBlockingQueue")
                .text("order", "fifo")
                .number("time", 0)
                .number("capacity", CAPACITY)
                .number("stack", stackId(queue, Stack.CREATED))
                .text("variable", "stage" + queue)
                .end();
        for (int index = 0; index < PRODUCERS; index++) {
            begin("thread")
                    .number("id", producer(queue, index))
                    .text("name", "stage" + queue + "-reader-" + index)
                    .end();
            site(queue, producer(queue, index), 0, Stack.PUTTING);
        }
        for (int index = 0; index < CONSUMERS; index++) {
            begin("thread")
                    .number("id", consumer(queue, index))
                    .text("name", "stage" + queue + "-worker-" + index)
                    .end();
            site(queue, consumer(queue, index), 0, Stack.TAKING);
        }
    }

    private void healthyInterval(int queue, long time) throws IOException {
        long slot = INTERVAL / WAITS_PER_CONSUMER;
        for (int index = 0; index < CONSUMERS; index++) {
            for (int wait = 0; wait < WAITS_PER_CONSUMER; wait++) {
                wait(
                                queue,
                                consumer(queue, index),
                                "empty",
                                time + wait * slot + random.nextLong(slot / 4),
                                slot / 4 + random.nextLong(slot / 4))
                        .text("op", "take")
                        .number("wokenBy", producer(queue, random.nextInt(PRODUCERS)))
                        .number("stack", stackId(queue, Stack.TAKING))
                        .end();
            }
        }
        wait(queue, producer(queue, 0), "lock", time + random.nextLong(slot), 20_000 + random.nextLong(90_000))
                .text("op", "put")
                .number("holder", consumer(queue, 0))
                .text("holderOp", "take")
                .end();
        int moved = 4 * (100 + random.nextInt(50));
        int depth = random.nextInt(4);
        interval(queue, time, moved, depth)
                .number("emptyWaits", moved / 4)
                .number("emptyNanos", CONSUMERS * INTERVAL * 6 / 10)
                .number("lockWaits", 3)
                .number("lockNanos", 150_000)
                .number("waitingEmpty", depth == 0 ? 2 : 0)
                .end();
        for (int sample = 0; sample < 3; sample++) {
            timeInQueue(queue, time + sample * slot, 10_000 + random.nextLong(900_000), moved / 3);
        }
        if ((time / INTERVAL + queue) % 5 == 0) {
            activities(queue, Math.max(0, time - 4 * INTERVAL), time + INTERVAL, 5 * moved);
            site(queue, producer(queue, random.nextInt(PRODUCERS)), time, Stack.PUTTING);
            site(queue, consumer(queue, random.nextInt(CONSUMERS)), time, Stack.TAKING);
            sample(
                    consumer(queue, 0),
                    time + slot - 1,
                    random.nextInt(40) == 0 ? newStack() : stackId(queue, Stack.WORKING));
        }
    }

    private void stalledInterval(int queue, long time) throws IOException {
        long waited = INTERVAL * 96 / 100;
        for (int index = 0; index < PRODUCERS; index++) {
            wait(queue, producer(queue, index), "full", time, waited + random.nextLong(MILLISECOND))
                    .text("op", "put")
                    .number("wokenBy", consumer(queue, index))
                    .number("stack", stackId(queue, Stack.PUTTING))
                    .end();
        }
        interval(queue, time, CONSUMERS, CAPACITY)
                .number("fullWaits", PRODUCERS)
                .number("fullNanos", PRODUCERS * waited)
                .number("waitingFull", PRODUCERS)
                .end();
        activities(queue, time, time + INTERVAL, CONSUMERS);
        for (int index = 0; index < 2 * CONSUMERS; index++) {
            sample(
                    consumer(queue, index % CONSUMERS),
                    time + index / CONSUMERS * INTERVAL / 2,
                    stackId(queue, Stack.WORKING));
        }
        timeInQueue(queue, Math.max(0, time - 10 * INTERVAL), 10 * INTERVAL, CONSUMERS);
    }

    private TraceGenerator interval(int queue, long time, int moved, int depth) {
        int growth = depth - depths[queue];
        int highest = Math.min(CAPACITY, Math.max(depth, depths[queue]) + random.nextInt(12));
        depths[queue] = depth;
        return begin("interval")
                .number("queue", queue)
                .number("start", time)
                .number("duration", INTERVAL)
                .number("enqueued", moved + Math.max(0, growth))
                .number("dequeued", moved - Math.min(0, growth))
                .number("depth", depth)
                .number("maxDepth", highest);
    }

    private void activities(int queue, long start, long end, int moved) throws IOException {
        for (int index = 0; index < PRODUCERS + CONSUMERS; index++) {
            boolean produces = index < PRODUCERS;
            begin("activity")
                    .number("queue", queue)
                    .number("thread", producer(queue, index))
                    .number("start", start)
                    .number("duration", end - start)
                    .number(produces ? "enqueued" : "dequeued", moved / (produces ? PRODUCERS : CONSUMERS));
            if (produces == (depths[queue] == CAPACITY)) {
                number(produces ? "fullWaits" : "emptyWaits", 1 + moved / 16)
                        .number(produces ? "fullNanos" : "emptyNanos", (end - start) * (produces ? 96 : 60) / 100);
            }
            end();
        }
    }

    private TraceGenerator wait(int queue, int thread, String reason, long start, long duration) {
        return begin("wait")
                .number("thread", thread)
                .number("queue", queue)
                .text("reason", reason)
                .number("start", start)
                .number("duration", duration);
    }

    private void site(int queue, int thread, long time, Stack stack) throws IOException {
        boolean produces = stack == Stack.PUTTING;
        begin("site")
                .number("queue", queue)
                .number("thread", thread)
                .number("time", time)
                .text("role", produces ? "producer" : "consumer")
                .text("op", produces ? "put" : "take")
                .number("stack", stackId(queue, stack))
                .text("element", "com.acme.Order")
                .end();
    }

    private void timeInQueue(int queue, long start, long duration, int weight) throws IOException {
        begin("timeInQueue")
                .number("queue", queue)
                .number("start", start)
                .number("duration", duration)
                .number("weight", weight)
                .end();
    }

    private void sample(int thread, long time, int stack) throws IOException {
        begin("sample")
                .number("thread", thread)
                .number("time", time)
                .number("weight", INTERVAL / 2)
                .text("state", "RUNNABLE")
                .number("stack", stack);
        line.append(",\"cpu\":0.0").append(random.nextInt(10));
        end();
    }

    /** A long-running service keeps showing stacks that it has not shown before. */
    private int newStack() throws IOException {
        stack(++lastStack, "com.acme.Rules.rule" + random.nextInt(500) + "(Rules.java:" + random.nextInt(1, 900) + ")");
        return lastStack;
    }

    private void stack(int id, String... innermost) throws IOException {
        begin("stack").number("id", id);
        line.append(",\"frames\":[\"").append(String.join("\",\"", innermost));
        for (int layer = 0; layer < 24; layer++) {
            line.append("\",\"com.acme.Layer")
                    .append(layer)
                    .append(".handle(Layer")
                    .append(layer)
                    .append(".java:70)");
        }
        line.append("\",\"java.lang.Thread.run(Thread.java:840)\"]");
        end();
    }

    private static int stackId(int queue, Stack kind) {
        return 4 * queue
                + switch (kind) {
                    case CREATED -> 0;
                    case PUTTING -> 1;
                    case TAKING -> 2;
                    case WORKING -> 3;
                };
    }

    private static int producer(int queue, int index) {
        return 10 * queue + index;
    }

    private static int consumer(int queue, int index) {
        return producer(queue, PRODUCERS + index);
    }

    private TraceGenerator begin(String type) {
        line.setLength(0);
        line.append("{\"type\":\"").append(type).append('"');
        return this;
    }

    private TraceGenerator number(String field, long value) {
        line.append(",\"").append(field).append("\":").append(value);
        return this;
    }

    private TraceGenerator text(String field, String value) {
        line.append(",\"").append(field).append("\":\"").append(value).append('"');
        return this;
    }

    private void end() throws IOException {
        out.append(line.append("}\n"));
        written += line.length();
    }
}
