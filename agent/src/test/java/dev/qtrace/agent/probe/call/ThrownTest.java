package dev.qtrace.agent.probe.call;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(WithProbes.class)
class ThrownTest {
    @ParameterizedTest
    @CsvSource({"1, 1", "1000, 1", "5000, 64"})
    void allAreCountedAndOneOfTheLastIsKept(int count, int last) {
        List<Throwable> made = Stream.<Throwable>generate(IllegalStateException::new)
                .limit(count)
                .toList();

        made.forEach(Thrown::note);

        assertThat(noted()).singleElement().satisfies(thrown -> {
            assertThat(thrown.count).isEqualTo(count);
            assertThat(thrown.latest.get()).isIn(made.subList(count - last, count));
        });
    }

    @Test
    void thoseOfTheAgentsThreadsAreLeftOut() {
        ThreadTable.ignoreCurrentThread();

        Thrown.note(new IllegalStateException());

        assertThat(noted()).isEmpty();
    }

    private static List<Thrown> noted() {
        return IntStream.range(0, Thrown.SLOTS)
                .mapToObj(Thrown.TABLE::get)
                .filter(Objects::nonNull)
                .toList();
    }
}
