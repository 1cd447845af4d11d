package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.trace.read.RunningService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * An alert, its incident's report and {@code qtrace report} on that stretch give one answer. {@code -Dqtrace.traces=N} takes more of
 * the corpus.
 */
class AlertsAgreeTest {
    private static final long SEED = 25;
    private static final Pattern BEGAN = Pattern.compile(" BEGAN (\\w+): (.*?)(?:, in (\\S+\\(.*\\)))?; see (.*)");
    private static final Pattern STRETCH = Pattern.compile("As of the alert: (.*)");

    @TempDir
    Path folder;

    static Stream<Path> recorded() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("../corpus/traces"))) {
            List<Path> traces =
                    new ArrayList<>(files.filter(Files::isRegularFile).sorted().toList());
            Collections.shuffle(traces, new Random(SEED));
            return traces.stream().limit(Integer.getInteger("qtrace.traces", 40));
        }
    }

    @ParameterizedTest
    @MethodSource("recorded")
    void onARecordedTrace(Path trace) throws IOException {
        assertAgreement(trace);
    }

    @Test
    void onMoreFindingsThanAReportShowsUnasked() throws IOException {
        assertAgreement(Path.of("../corpus/traces/programs/start/ReportedStalls.jsonl.gz"));
    }

    /** The recorded traces are too short for the window to move on. */
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void onMinutesOfStallsThatComeAndGo(long seed) throws IOException {
        Random random = new Random(seed);
        RunningService service = new RunningService(folder.resolve("a.jsonl"));
        while (service.time() < 300 * RunningService.SECOND) {
            service.healthy(1 + random.nextInt(random.nextBoolean() ? 8 : 100));
            service.slow(1 + random.nextInt(random.nextBoolean() ? 2 : 12));
        }
        service.healthy(random.nextInt(10)).exit();

        assertAgreement(folder.resolve("a.jsonl"));
    }

    private void assertAgreement(Path trace) throws IOException {
        Outcome watch = Outcome.of("watch", "--once", trace, "--incidents", folder.resolve("incidents"));
        List<MatchResult> alerts = BEGAN.matcher(watch.text()).results().toList();
        assertThat(watch.err()).doesNotContain("internal error", "not saved");
        assertThat(watch.text().lines())
                .filteredOn(line -> line.contains(" BEGAN "))
                .hasSameSizeAs(alerts);

        for (MatchResult alert : alerts) {
            String title = alert.group(2);
            String culprit = Objects.toString(alert.group(3), "");
            Path incident = Path.of(alert.group(4));
            String saved = Files.readString(incident.resolve("report.txt"));
            assertThat(saved).contains(alert.group(1).toUpperCase(Locale.ROOT) + "  " + title, culprit);

            String stretch =
                    STRETCH.matcher(saved).results().findFirst().orElseThrow().group(1);
            assertThat(alarms(trace, (Object[]) stretch.split(" ")))
                    .as("%s on %s", alert.group(), stretch)
                    .anyMatch(finding -> tells(finding, alert));
            assertThat(alarms(incident.resolve("trace.jsonl.gz")))
                    .as(alert.group())
                    .anyMatch(finding -> tells(finding, alert));
        }
        assertThat(alarms(trace))
                .as("each has its alert among %s", watch.text())
                .allMatch(finding -> alerts.stream().anyMatch(alert -> tells(finding, alert)));
    }

    /** By its culprit or its kind, since a later survey can rename a queue. */
    private static boolean tells(JsonNode finding, MatchResult alert) {
        Kind kind = Kind.valueOf(
                finding.path("kind").asText().toUpperCase(Locale.ROOT).replace('-', '_'));
        return alert.group(2).startsWith(kind.words())
                || String.valueOf(alert.group(3))
                        .startsWith(finding.at("/culprit/method").asText() + "(");
    }

    private static List<JsonNode> alarms(Path trace, Object... options) throws IOException {
        Object[] command = Stream.concat(Stream.of("report", "--json", trace), Stream.of(options))
                .toArray();
        return Outcome.of(command)
                .json()
                .path("findings")
                .valueStream()
                .filter(finding -> !finding.path("severity").asText().equals("info"))
                .toList();
    }
}
