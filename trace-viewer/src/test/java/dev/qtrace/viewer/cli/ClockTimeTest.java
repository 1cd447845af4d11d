package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code --from} and {@code --to} as a log prints the time. */
class ClockTimeTest {
    /** It began at 13:08:32.698 UTC. */
    private static final String TRACE = "../corpus/traces/samples/attach/slow-consumer.jsonl.gz";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "13:08:34.198",
                "13:08:34,198",
                "13:08:34.198Z",
                "13:08:34.198 UTC",
                "18:38:34.198+05:30",
                "3:08:34.198 -1000",
                "02:08:34.198+13",
                "2026-12-25 13:08:34,198",
                "2026-12-26T02:08:34.198+13:00"
            })
    void selectsWhatTheTimeSinceTheStartDoes(String time) {
        assertThat(Outcome.of("report", TRACE, "--from", time).text())
                .isEqualTo(Outcome.of("report", TRACE, "--from", "1.5s").text())
                .contains("From 1.5s");
    }

    @ParameterizedTest
    @ValueSource(strings = {"top", "export --format csv"})
    void otherCommandsTakeItToo(String command) {
        Object[] byClock = (command + " " + TRACE + " --from 1s --to 13:08:35.198").split(" ", -1);
        Object[] sinceTheStart = (command + " " + TRACE + " --from 1s --to 2.5s").split(" ", -1);

        assertThat(Outcome.of(byClock).text())
                .isEqualTo(Outcome.of(sinceTheStart).text())
                .contains("parsed");
    }

    @Test
    void aTimeOfDayMayLieAfterMidnightAndEachTraceHasItsOwnStart() throws IOException {
        String early = trace("early", ",\"startedAt\":\"2026-01-31T23:59:50Z\"");
        String late = trace("late", ",\"startedAt\":\"2026-02-01T00:00:05Z\"");

        assertThat(Outcome.of("report", early, "--from", "23:59:59", "--to", "00:00:08")
                        .text())
                .contains("9.0 s");
        assertThat(Outcome.of("report", late, "--from", "23:59:59", "--to", "00:00:08")
                        .text())
                .contains("3.0 s");
        Outcome.of("report", trace("undated", ""), "--from", "00:00").isRefusal("does not say when it began");
    }

    @ParameterizedTest
    @CsvSource({
        "25:00, 1h, is not a time such as 09:05:24",
        "2026-02-30T10:00, 1h, is not a time",
        "9999-01-01T10:00, 1h, is not a time",
        "13:08:35, 13:08:34, --from must be before --to",
        "13:08:35, 1s, --from must be before --to",
        "13:09, 14:00, past the end of the trace"
    })
    void refusesInOneLine(String from, String to, String message) {
        Outcome.of("report", TRACE, "--from", from, "--to", to).isRefusal(message);
    }

    private String trace(String name, String start) throws IOException {
        List<String> lines = List.of(
                "{\"type\":\"header\",\"format\":1" + start + "}",
                "{\"type\":\"end\",\"time\":30000000000,\"reason\":\"exit\"}");
        return Files.write(folder.resolve(name + ".jsonl"), lines).toString();
    }
}
