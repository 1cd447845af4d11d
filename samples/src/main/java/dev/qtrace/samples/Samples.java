package dev.qtrace.samples;

import dev.qtrace.samples.stalls.Backlog;
import dev.qtrace.samples.stalls.BusyPoll;
import dev.qtrace.samples.stalls.CasContention;
import dev.qtrace.samples.stalls.CostlySize;
import dev.qtrace.samples.stalls.CpuStarved;
import dev.qtrace.samples.stalls.DeadConsumer;
import dev.qtrace.samples.stalls.DeadProducer;
import dev.qtrace.samples.stalls.Deadlock;
import dev.qtrace.samples.stalls.GcPause;
import dev.qtrace.samples.stalls.LockContention;
import dev.qtrace.samples.stalls.LostSignal;
import dev.qtrace.samples.stalls.Overdue;
import dev.qtrace.samples.stalls.PoolExhausted;
import dev.qtrace.samples.stalls.PoolStarvation;
import dev.qtrace.samples.stalls.Rejected;
import dev.qtrace.samples.stalls.Scenario;
import dev.qtrace.samples.stalls.Skew;
import dev.qtrace.samples.stalls.SlowConsumer;
import dev.qtrace.samples.stalls.Slowdown;
import dev.qtrace.samples.stalls.Stalled;
import dev.qtrace.samples.walkthroughs.WalkThroughs;
import java.io.PrintStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs one sample by name. */
public final class Samples {
    private static final int BAD_USAGE = 2;

    /** Takes the words after its name, and throws {@link Scenario.BadOption} for one that it does not know. */
    private interface Program {
        void run(List<String> options) throws Exception;
    }

    private final Map<String, Program> programs = new LinkedHashMap<>();
    private final Map<String, String> descriptions = new LinkedHashMap<>();

    private Samples() {
        stall("slow-consumer", "an import pipeline is held back by its database writer", SlowConsumer::start);
        stall("backlog", "uploads arrive faster than a pool makes thumbnails", Backlog::start);
        stall("rejected", "a bounded pool refuses most of the mail", Rejected::start);
        stall("dead-consumer", "a consumer throws, and its Future swallows the exception", DeadConsumer::start);
        stall("dead-producer", "a reader throws before it sends the end marker", DeadProducer::start);
        stall("deadlock", "two stages feed each other through bounded queues", Deadlock::start);
        stall("pool-starvation", "tasks wait for subtasks in their own pool", PoolStarvation::start);
        stall("pool-exhausted", "an early return leaks connections", PoolExhausted::start);
        stall("lock-contention", "contains() scans a long queue under its lock", LockContention::start);
        stall("cas-contention", "all threads recycle buffers through one lock-free queue", CasContention::start);
        stall("busy-poll", "a consumer spins on an empty queue", BusyPoll::start);
        stall("costly-size", "size() counts a long linked queue for each element", CostlySize::start);
        stall("lost-signal", "a task returns before it counts its latch down", LostSignal::start);
        stall("overdue", "a long export holds the thread that sends the heartbeats", Overdue::start);
        stall("gc-pause", "an exporter calls System.gc() again and again", GcPause::start);
        stall("cpu-starved", "spinning threads take the cores from an encoder", CpuStarved::start);
        stall("slowdown", "a call that took 2 ms now takes 400, and nothing queues", Slowdown::start);
        stall("skew", "one tenant's events all go to one of four lanes", Skew::start);
        stall("stalled", "a queue fills because nobody started its consumer", Stalled::start);

        walk(
                "walk-fair-ring",
                "a signalled thread goes to the back of a fair lock's line",
                () -> WalkThroughs.fairRing(false));
        walk("walk-fair-ring-jdk", "the same on ArrayBlockingQueue", () -> WalkThroughs.fairRing(true));
        walk("walk-unfair-ring", "a running thread barges past a waiting one", () -> WalkThroughs.unfairRing(false));
        walk("walk-unfair-ring-jdk", "the same on ArrayBlockingQueue", () -> WalkThroughs.unfairRing(true));
        walk("walk-cas-ring", "slots are claimed by CAS, and a woken thread wakes the next", WalkThroughs::casRing);
        walk("walk-two-locks", "a put overlaps a take, and remove() holds up both", WalkThroughs::twoLocks);
        walk("walk-lost-cas", "an offer loses its CAS, and wins the next", WalkThroughs::lostCas);
        walk(
                "walk-handoff",
                "a fair hand-off serves the first producer, an unfair one the last",
                WalkThroughs::handoff);
        walk("walk-heap", "a heap grows outside its lock", WalkThroughs::heap);
        walk(
                "walk-leader",
                "only the leader waits timed, and an earlier element restarts its wait",
                WalkThroughs::leaderAndFollowers);
    }

    private void walk(String name, String description, WalkThroughs.Script script) {
        add(name, description, options -> {
            if (!options.isEmpty()) {
                throw new Scenario.BadOption(name + " takes no options.");
            }
            script.play();
        });
    }

    private void stall(String name, String description, Scenario.Script script) {
        add(name, description, options -> Scenario.play(script, options));
    }

    private void add(String name, String description, Program program) {
        programs.put(name, program);
        descriptions.put(name, description);
    }

    public static void main(String[] arguments) throws Exception {
        System.exit(new Samples().run(List.of(arguments)));
    }

    private int run(List<String> arguments) throws Exception {
        if (arguments.isEmpty() || arguments.get(0).equals("--help")) {
            printUsage(arguments.isEmpty() ? System.err : System.out);
            return arguments.isEmpty() ? BAD_USAGE : 0;
        }
        Program program = programs.get(arguments.get(0));
        if (program == null) {
            System.err.println("No sample is called '" + arguments.get(0) + "'; --help lists them.");
            return BAD_USAGE;
        }
        try {
            program.run(arguments.subList(1, arguments.size()));
            return 0;
        } catch (Scenario.BadOption e) {
            System.err.println(e.getMessage());
            return BAD_USAGE;
        }
    }

    private void printUsage(PrintStream out) {
        out.println("Usage: java -jar qtrace-samples.jar SAMPLE [--healthy] [--consumers N] [--seconds N]");
        out.println();
        descriptions.forEach((name, description) -> out.printf("  %-28s%s%n", name, description));
        out.println();
        out.println("For the samples of a stall:");
        out.println("  --healthy      runs the same program with its fault mended");
        out.println("  --consumers N  sets the number of consumers in slow-consumer and backlog");
        out.println("  --seconds N    runs for this long instead of 3 seconds");
        out.println("Trace a walk-through with the agent option detail=full, and read it with qtrace steps.");
    }
}
