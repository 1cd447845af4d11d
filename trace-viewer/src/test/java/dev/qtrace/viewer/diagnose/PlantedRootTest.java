package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.SLEEP;
import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.model.SmallTrace;
import dev.qtrace.viewer.report.TraceDiagnosis;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Grows a random tree of waiting threads onto one root, among bystanders. The root must be found, and no victim. */
class PlantedRootTest {
    private static final long END = 4_000;
    private static final String WAIT = "java.lang.Object.wait(Native Method)";

    private enum Root {
        BUSY,
        CYCLE,
        GONE
    }

    private enum Edge {
        MONITOR,
        LOCK,
        FUTURE,
        LATCH,
        BUFFER,
        QUEUE
    }

    /** A thread, and the method that it is in for good. */
    private record Node(String thread, String method) {}

    private final SmallTrace trace = new SmallTrace(END);
    private final List<Node> nodes = new ArrayList<>();
    private Random random;
    private int ids = 1_000;

    static IntStream seeds() {
        return IntStream.range(0, 150);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theRootIsFoundAndNoVictim(int seed) {
        random = new Random(seed * 7919L);
        Root root = Root.values()[seed % Root.values().length];
        plant(root);
        for (int victims = 1 + random.nextInt(8); victims > 0; victims--) {
            waitFor(nodes.get(random.nextInt(nodes.size())), Edge.values()[random.nextInt(Edge.values().length)]);
        }
        addBystanders();

        List<Finding> alarms = TraceDiagnosis.of(trace.model()).findings().stream()
                .filter(Finding::isAlarm)
                .toList();

        assertThat(alarms)
                .isNotEmpty()
                .allSatisfy(finding -> assertThat(finding.culprit().method())
                        .as(finding.title())
                        .startsWith("com.acme.Root."));
        assertThat(alarms.get(0).kind())
                .isIn(
                        switch (root) {
                            case BUSY -> List.of(Kind.LOCK_CONTENTION, Kind.SLOW_CONSUMER);
                            case CYCLE -> List.of(Kind.DEADLOCK);
                            case GONE -> List.of(Kind.LOST_SIGNAL);
                        });
    }

    private void plant(Root root) {
        switch (root) {
            case BUSY -> {
                stay("root", 100, "TIMED_WAITING", List.of(SLEEP, at("Root.work")));
                waitFor(new Node("root", "Root.work"), random.nextBoolean() ? Edge.LOCK : Edge.QUEUE);
            }
            case CYCLE -> {
                int length = 2 + random.nextInt(3);
                for (int index = 0; index < length; index++) {
                    Node node = new Node("root-" + index, "Root.step" + index);
                    List<String> stack = List.of(at(node.method()));
                    stay(
                            node.thread(),
                            100,
                            "BLOCKED",
                            stack,
                            "on",
                            blocker("monitor", stack),
                            "owner",
                            "root-" + (index + 1) % length);
                    nodes.add(node);
                }
            }
            case GONE -> {
                List<String> stack = List.of(PARK, at("First.await"));
                int latch = blocker("latch", stack);
                trace.add(
                        "release", "blocker", latch, "thread", "root", "time", 50, "stack", List.of(at("Root.finish")));
                trace.add(
                        "death",
                        "thread",
                        "root",
                        "time",
                        90,
                        "kind",
                        "thread",
                        "exception",
                        "java.lang.Error",
                        "stack",
                        List.of(at("Root.finish")));
                stay("first", 100, "WAITING", stack, "on", latch);
                nodes.add(new Node("first", "First.await"));
            }
        }
    }

    private void waitFor(Node other, Edge edge) {
        String name = "Victim" + nodes.size();
        Node node = new Node(name, name + (edge == Edge.BUFFER ? ".put" : ".handle"));
        String frame = at(node.method());
        List<String> parked = List.of(PARK, frame);
        long since = 200L + random.nextInt(300);
        switch (edge) {
            case MONITOR ->
                stay(name, since, "BLOCKED", List.of(frame), "on", blocker("monitor", parked), "owner", other.thread());
            case LOCK -> stay(name, since, "WAITING", parked, "on", blocker("lock", parked), "owner", other.thread());
            case FUTURE ->
                stay(name, since, "WAITING", parked, "on", blocker("future", parked), "owner", other.thread());
            case LATCH -> stay(name, since, "WAITING", parked, "on", releasedIn(other, blocker("latch", parked)));
            case BUFFER ->
                stay(
                        name,
                        since,
                        "WAITING",
                        List.of(WAIT, frame),
                        "on",
                        releasedIn(other, blocker("condition", parked)));
            case QUEUE ->
                trace.queue("into" + name, "capacity", 10)
                        .until(200, 6, 1)
                        .until(END, 0, 0, "fullNanos", 100, "waitingFull", 1)
                        .producer(name, 200, 12, frame)
                        .consumer(other.thread(), 100, 2, at(other.method()))
                        .blocks(name, "full", 200, frame);
        }
        nodes.add(node);
    }

    private void addBystanders() {
        for (int index = random.nextInt(4); index > 0; index--) {
            trace.sleeps("busy-" + index, 0, END, "Bystander.work");
            List<String> stack = List.of(WAIT, at("Bystander.takeJob"));
            stay("idle-" + index, 0, "WAITING", stack, "on", blocker("condition", stack));
        }
    }

    private int blocker(String kind, List<String> stack) {
        trace.add("blocker", "id", ++ids, "kind", kind, "class", "java.lang.Object", "time", 0, "stack", stack);
        return ids;
    }

    private int releasedIn(Node releaser, int blocker) {
        String later = at(releaser.method()).replace(":7", ":9");
        trace.add("role", "blocker", blocker, "role", "releaser", "frame", later);
        return blocker;
    }

    private void stay(String thread, long since, String state, List<String> stack, Object... more) {
        List<Object> pairs = new ArrayList<>(List.of(
                "thread", thread, "start", since, "duration", 200, "state", state, "stack", stack, "open", true));
        pairs.addAll(List.of(more));
        trace.add("stay", pairs.toArray());
    }
}
