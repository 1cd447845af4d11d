package dev.qtrace.viewer.diagnose;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.SLEEP;
import static dev.qtrace.viewer.model.SmallTrace.at;

import dev.qtrace.viewer.model.SmallTrace;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Simulates pipelines of stages with random names and sizes, in steps of 10 ms, and writes what the agent would record. */
final class Network {
    static final int LENGTH = 12_000;
    private static final int STEP = 10;
    private static final int ARRIVAL_EVERY = 40;

    /** From {@code from} to {@code to}, each element of a stage also takes {@code millis} in {@code method}. */
    record Fault(String method, int from, int to, int millis) {}

    private final Random random;
    private final SmallTrace trace = new SmallTrace(LENGTH);
    private final List<List<Stage>> pipelines = new ArrayList<>();
    private final List<Worker> workers = new ArrayList<>();

    Network(Random random) {
        this.random = random;
    }

    String name() {
        return random.ints(4 + random.nextInt(6), 'a', 'z' + 1)
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    }

    private String method() {
        return "C" + name() + "." + name();
    }

    /** A source and two to four stages, the first stage first. */
    List<Stage> pipeline(boolean bounded) {
        List<Stage> stages = new ArrayList<>();
        for (int count = 2 + random.nextInt(3); count > 0; count--) {
            stages.add(new Stage(bounded || random.nextBoolean() ? 4 + random.nextInt(9) : -1));
        }
        workers.add(new Worker(name(), method(), null, stages.get(0)));
        for (int index = 0; index < stages.size(); index++) {
            Stage stage = stages.get(index);
            String pool = name();
            String loop = method();
            for (int number = 1; number <= stage.threads; number++) {
                workers.add(new Worker(
                        pool + "-" + number, loop, stage, index + 1 < stages.size() ? stages.get(index + 1) : null));
            }
        }
        pipelines.add(stages);
        return stages;
    }

    SmallTrace run() {
        for (int time = STEP; time <= LENGTH; time += STEP) {
            for (Worker worker : workers) {
                worker.step(time);
            }
            for (Stage stage :
                    time % 100 == 0 ? pipelines.stream().flatMap(List::stream).toList() : List.<Stage>of()) {
                stage.writeInterval(time);
            }
        }
        workers.forEach(Worker::writeUses);
        return trace;
    }

    /** A queue and its consumers. */
    final class Stage {
        private final int capacity;
        private final int threads = 1 + random.nextInt(3);
        private final String work = method();
        private final SmallTrace.Writer queue;
        private final List<Fault> faults = new ArrayList<>();
        private final Map<String, Integer> counts = new TreeMap<>();
        private int depth;

        private Stage(int capacity) {
            this.capacity = capacity;
            queue = capacity < 0 ? trace.queue(name()) : trace.queue(name(), "capacity", capacity);
        }

        /** Makes the stage too slow for what arrives, by {@code weight} times what one of its threads may take. */
        String slow(int from, int to, int weight) {
            faults.add(new Fault(method(), from, to, weight * threads * ARRIVAL_EVERY));
            return "com.acme." + faults.get(faults.size() - 1).method();
        }

        /** Makes the stage's threads stop for over a second, again and again. */
        String stopsEvery(int period) {
            String method = method();
            for (int from = 1_000; from < LENGTH; from += period) {
                faults.add(new Fault(method, from, from + threads * ARRIVAL_EVERY, 1_200));
            }
            return "com.acme." + method;
        }

        private void count(String what, int more) {
            counts.merge(what, more, Integer::sum);
        }

        private void writeInterval(int time) {
            List<Object> pairs = new ArrayList<>(List.of(
                    "queue", queue.id(), "start", time - 100, "duration", 100, "depth", depth, "maxDepth", depth));
            counts.forEach((what, count) -> pairs.addAll(List.of(what, count)));
            counts.clear();
            trace.add("interval", pairs.toArray());
        }
    }

    /** With no input it is a source. */
    private final class Worker {
        private final String thread;
        private final String loop;
        private final Stage input;
        private final Stage output;
        private final Deque<String> steps = new ArrayDeque<>();
        private boolean hasElement;
        private int taken;
        private int given;

        Worker(String thread, String loop, Stage input, Stage output) {
            this.thread = thread;
            this.loop = loop;
            this.input = input;
            this.output = output;
        }

        void step(int time) {
            if (hasElement && steps.isEmpty() && !give()) {
                waits(time, output, "full");
            } else if (!hasElement && !take(time)) {
                waits(time, input, "empty");
            } else {
                String method = steps.remove();
                sample(time, "state", "TIMED_WAITING", "stack", List.of(SLEEP, at(method), at(loop)));
            }
        }

        private boolean give() {
            if (output != null && output.depth == output.capacity) {
                return false;
            }
            if (output != null) {
                output.depth++;
                output.count("enqueued", 1);
                given++;
            }
            hasElement = false;
            return true;
        }

        private boolean take(int time) {
            if (input != null && input.depth == 0) {
                return false;
            }
            hasElement = true;
            if (input == null) {
                steps.addAll(Collections.nCopies(ARRIVAL_EVERY / STEP, loop + "read"));
                return true;
            }
            input.depth--;
            input.count("dequeued", 1);
            taken++;
            steps.add(input.work);
            input.faults.stream()
                    .filter(fault -> fault.from <= time && time < fault.to)
                    .forEach(fault -> steps.addAll(Collections.nCopies(fault.millis / STEP, fault.method)));
            return true;
        }

        private void waits(int time, Stage stage, String reason) {
            stage.count(reason + "Nanos", STEP);
            sample(
                    time,
                    "state",
                    "WAITING",
                    "stack",
                    List.of(PARK, at(loop)),
                    "queue",
                    stage.queue.id(),
                    "reason",
                    reason);
        }

        /** Twenty a second, but out of step with the work. */
        private void sample(int time, Object... pairs) {
            if (random.nextInt(5) == 0) {
                trace.add(
                        "sample",
                        Stream.concat(Stream.of("thread", thread, "time", time, "weight", 50), Stream.of(pairs))
                                .toArray());
            }
        }

        void writeUses() {
            if (input != null) {
                input.queue.consumer(thread, LENGTH, taken, at(loop));
            }
            if (output != null) {
                output.queue.producer(thread, LENGTH, given, at(loop));
            }
        }
    }
}
