package dev.qtrace.blockers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * However many threads wait and futures are made, the heap and the trace keep the limits of docs/production.md.
 * Starting a thread waits until it has run, so 10,000 starts take minutes beside other tests.
 */
@Isolated
class MultitudesIT {
    private static final long MOST_HEAP = 32_000_000;
    private static final long MOST_BYTES_A_SECOND = 600_000;
    /** A rate is a mean, and needs some seconds to even out a burst. */
    private static final int TICKS = 3;

    @Test
    void tenThousandParkedThreads() {
        Trace trace = runWithinLimits("threads", soFar -> owners(soFar).contains("owner"));

        assertThat(owners(trace)).contains("owner");
        assertThat(trace.records("stay").stream()
                        .filter(stay -> stay.has("on"))
                        .map(stay -> stay.get("thread"))
                        .distinct())
                .hasSizeLessThanOrEqualTo(2048);
        assertThat(futures(trace)).hasSize(1);
        assertThat(trace.records("tick")).anyMatch(tick -> tick.has("lostEvents"));
    }

    @Test
    void aThreadThatStandsBehindHundredsThatMove() {
        Trace trace = runWithinLimits("movers", soFar -> true);

        assertThat(futures(trace)).hasSize(1);
    }

    @Test
    void millionsOfFutures() {
        Trace trace = runWithinLimits("futures", soFar -> true);

        assertThat(futures(trace)).as("one for each of two sites").hasSizeBetween(1, 2);
    }

    private static Trace runWithinLimits(String load, Predicate<Trace> recorded) {
        try (Fork fork = Launch.program(Jvm.current(), "dev.qtrace.programs.blockers.Multitudes", load)
                .jvmOptions("-Xmx64m")
                .quickStart()
                .start()) {
            int ticksBefore = Trace.soFar(fork.awaitStdout("ready").traceFile())
                    .records("tick")
                    .size();
            fork.awaitTrace(
                    "some seconds of the load",
                    trace -> trace.records("tick").size() >= ticksBefore + TICKS
                            && !futures(trace).isEmpty()
                            && recorded.test(trace));
            Trace trace = fork.finish().succeeded().trace();
            JsonNode end = trace.records("end").get(0);
            long bytes = Trace.segments(fork.traceFile()).stream()
                    .mapToLong(segment -> segment.toFile().length())
                    .sum();

            assertThat(end.get("reason").asText()).isEqualTo("exit");
            assertThat(Long.parseLong(fork.stdout().replaceFirst("(?s).*heap=(\\d+).*", "$1")))
                    .isLessThan(MOST_HEAP);
            assertThat(bytes / (end.get("time").asLong() / 1e9)).isLessThan(MOST_BYTES_A_SECOND);
            return trace;
        }
    }

    private static List<String> owners(Trace trace) {
        return new Recorded(trace).owners(trace.records("stay"));
    }

    private static List<JsonNode> futures(Trace trace) {
        return trace.records("blocker").stream()
                .filter(blocker -> blocker.get("kind").asText().equals("future"))
                .map(blocker -> blocker.get("id"))
                .distinct()
                .toList();
    }
}
