package dev.qtrace.benchmarks.ring;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * An operation is one batch. The contenders take turns, an iteration each, so that a drift in the machine's speed reaches
 * all of them. JMH's own summary therefore mixes them: {@link RingTable} tells them apart.
 */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and calls the set-up.
public class RingBenchmark {
    @Param
    public Load load;

    private int iterations;
    private Crew crew;

    @Setup(Level.Iteration)
    public void startCrew() {
        List<Contender> contenders = load.contenders();
        crew = new Crew(contenders.get(iterations++ % contenders.size()), load);
    }

    @TearDown(Level.Iteration)
    public void stopCrew() throws InterruptedException {
        crew.stop();
    }

    @Benchmark
    public void transfer(Costs costs) throws InterruptedException, ExecutionException {
        costs.cpuNanos -= crew.cpuNanos();
        costs.bytes -= crew.allocatedBytes();
        crew.transferBatch();
        costs.cpuNanos += crew.cpuNanos();
        costs.bytes += crew.allocatedBytes();
        costs.elements += load.batchSize();
        crew.latencies().forEach(costs.latencies::add);
    }

    /** JMH reports the result of each public method for each iteration. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Costs {
        private final List<Long> latencies = new ArrayList<>();
        private long elements;
        private long cpuNanos;
        private long bytes;

        @Setup(Level.Iteration)
        public void reset() {
            latencies.clear();
            elements = 0;
            cpuNanos = 0;
            bytes = 0;
        }

        public double cpuNanosEach() {
            return (double) cpuNanos / elements;
        }

        public double bytesEach() {
            return (double) bytes / elements;
        }

        public long medianNanos() {
            return percentile(50);
        }

        public long p99Nanos() {
            return percentile(99);
        }

        private long percentile(int percent) {
            Collections.sort(latencies);
            return latencies.isEmpty() ? 0 : latencies.get(latencies.size() * percent / 100);
        }
    }
}
