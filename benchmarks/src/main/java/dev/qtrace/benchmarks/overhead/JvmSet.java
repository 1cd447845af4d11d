package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Order;
import dev.qtrace.benchmarks.workloads.Reading;
import dev.qtrace.benchmarks.workloads.Usage;
import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** One JVM for each tool, all alive together, which take short turns at one workload. */
final class JvmSet implements AutoCloseable {
    /** The seconds of load that each JVM gets before it is measured and while it is, and the length of a turn. */
    record Timing(double warmUpSeconds, double seconds, int turnMillis) {
        long rounds(double secondsOfLoad) {
            return (long) Math.ceil(secondsOfLoad * 1000 / turnMillis);
        }
    }

    private final Launcher launcher;
    private final Workload workload;
    private final Timing timing;
    private final Path directory;
    private final List<Member> members = new ArrayList<>();

    JvmSet(Launcher launcher, Workload workload, Timing timing, Path directory) {
        this.launcher = launcher;
        this.workload = workload;
        this.timing = timing;
        this.directory = directory;
    }

    /** An agent writes by the clock and not by the load, so its rate is taken at the end, from unbroken load. */
    Map<Tool, Run> measure(Collection<Tool> tools, long unbrokenMillis) throws IOException, InterruptedException {
        Map<Tool, Run> runs = new EnumMap<>(Tool.class);
        for (Tool tool : shuffled(tools)) {
            Member member = new Member(tool);
            members.add(member);
            member.jvm.run(Order.TURN, 0);
            if (workload == Workload.START_UP) { // It would still be compiling while the next one starts.
                runs.put(tool, member.finish(0));
                members.remove(member);
            }
        }
        takeTurns(timing.warmUpSeconds(), false);
        takeTurns(timing.seconds(), true);
        for (Member member : members) {
            runs.put(member.tool, member.finish(member.tool.isAgent() ? unbrokenMillis : 0));
        }
        return runs;
    }

    private void takeTurns(double seconds, boolean measured) throws IOException {
        for (long round = timing.rounds(seconds); round > 0; round--) {
            for (Member member : shuffled(members)) {
                member.takeTurn(measured);
            }
        }
    }

    private static <T> List<T> shuffled(Collection<T> items) {
        List<T> order = new ArrayList<>(items);
        Collections.shuffle(order);
        return order;
    }

    @Override
    public void close() {
        members.forEach(member -> member.jvm.close());
    }

    private final class Member {
        final Tool tool;
        final WorkloadJvm jvm;
        Usage load = Usage.NONE;
        Usage rest = Usage.NONE;
        long loadedNanos;

        Member(Tool tool) throws IOException {
            this.tool = tool;
            jvm = new WorkloadJvm(launcher, workload, tool, directory.resolve(tool.toString()));
        }

        void takeTurn(boolean measured) throws IOException {
            Reading reading = jvm.run(Order.TURN, timing.turnMillis());
            loadedNanos += reading.load().nanos();
            if (measured) {
                load = load.plus(reading.load());
                rest = rest.plus(reading.rest());
            }
        }

        Run finish(long unbrokenMillis) throws IOException, InterruptedException {
            Reading last = jvm.run(Order.WINDOW, unbrokenMillis);
            jvm.finish();
            double startUpMillis =
                    Duration.between(jvm.launched(), last.ready()).toNanos() / 1e6;
            return new Run(load, rest, startUpMillis, last.heapBytes() / 1e6, cost(last, unbrokenMillis > 0));
        }

        private TraceCost cost(Reading last, boolean unbroken) throws IOException {
            if (tool == Tool.UNTRACED || tool == Tool.CONTROL) {
                return TraceCost.UNKNOWN;
            }
            long bytes = Scratch.bytesIn(jvm.output());
            if (bytes == 0) {
                throw jvm.failure("the tool wrote nothing");
            }
            if (!tool.isAgent()) {
                return new TraceCost(bytes * 1e9 / loadedNanos, Double.NaN);
            }
            try {
                TraceCost cost = TraceCost.of(jvm.output(), last.from(), last.to());
                return unbroken ? cost : TraceCost.UNKNOWN;
            } catch (IOException unusable) {
                throw jvm.failure(unusable.toString());
            }
        }
    }
}
