package dev.qtrace.viewer.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.viewer.corpus.Label.Grade;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.render.text.Explanation;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Tick;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Replays every recorded trace, and holds the answers against the baseline. The baseline has the diagnosis's faults too, so
 * that any change shows as a diff. {@code -Dqtrace.corpus=accept} writes it anew.
 */
class CorpusIT {
    private static final Path BASELINE = Label.CORPUS.resolve("baseline.tsv");
    private static final String COLUMNS =
            "trace\tgrade\tanswer\trenamed\tidle threads\tfewer samples\tno counters\tcut each second";
    private static final String SAME = "=";
    private static final ReadSummary CUT_OFF = new ReadSummary(false, 0, 0, null);

    @TempDir
    private Path scratch;

    @Test
    void everyTraceGetsTheAnswersOfTheBaseline() throws IOException {
        List<String> rows = Label.all().parallelStream().map(this::row).toList();
        Map<String, Long> grades = rows.stream()
                .collect(Collectors.groupingBy(row -> row.split("\t", -1)[1], TreeMap::new, Collectors.counting()));
        List<String> lines = Stream.of(List.of("# " + rows.size() + " traces: " + grades, COLUMNS), rows)
                .flatMap(List::stream)
                .toList();
        if ("accept".equals(System.getProperty("qtrace.corpus"))) {
            Files.write(BASELINE, lines);
        }

        assertThat(BASELINE).hasContent(String.join("\n", lines));
        assertHarderTracesDoNoHarm(
                rows.stream().map(row -> List.of(row.split("\t", -1))).toList());
    }

    /** No baseline can accept these faults. */
    private static void assertHarderTracesDoNoHarm(List<List<String>> rows) {
        List<String> columns = List.of(COLUMNS.split("\t", -1));
        int renamed = columns.indexOf("renamed");

        assertThat(rows).noneMatch(row -> row.get(renamed).equals("clear"));
        assertThat(rows).filteredOn(row -> !row.get(renamed).equals(SAME)).hasSizeLessThanOrEqualTo(rows.size() / 50);
        assertThat(rows)
                .filteredOn(row -> row.get(1).equals(Grade.RIGHT.toString()))
                .allSatisfy(row -> {
                    // Threads that wait for a connection could still bring what a wait lacks.
                    assertThat(row.get(columns.indexOf("idle threads"))).isIn(SAME, "unsure");
                    assertThat(row.get(columns.indexOf("fewer samples"))).isEqualTo(SAME);
                    assertThat(row.get(columns.indexOf("no counters")))
                            .isNotEqualTo("clear")
                            .doesNotContain("another culprit");
                    assertThat(row.get(columns.indexOf("cut each second"))).isEqualTo(SAME);
                });
    }

    @Test
    void eachTraceHasALabelAndNoPathOrHostAndAllFitInTenMegabytes() throws IOException {
        List<Path> files;
        try (Stream<Path> all = Files.walk(Label.CORPUS.resolve("traces"))) {
            files = all.filter(Files::isRegularFile).toList();
        }

        assertThat(files)
                .containsExactlyInAnyOrderElementsOf(
                        Label.all().stream().map(Label::file).toList());
        assertThat(files.stream().mapToLong(file -> file.toFile().length()).sum())
                .isLessThan(10_000_000);
        for (Path file : files) {
            assertThat(Recording.read(file).records())
                    .as("%s", file)
                    .noneMatch(record -> record.has("host"))
                    .flatMap(record -> record.valueStream()
                            .filter(JsonNode::isTextual)
                            .map(JsonNode::asText)
                            .toList())
                    .noneMatch(Pattern.compile("(?<!\\w)/(tmp|root|home|work|usr|opt|var)/")
                            .asPredicate());
        }
    }

    @Test
    void theTraceOfTheLastReleaseHasEveryRecordTypeThatItCouldWrite() throws IOException {
        Path file = Label.CORPUS.resolve("traces/releases/71c5766.jsonl.gz");

        assertThat(Recording.read(file).records().stream()
                        .map(record -> record.get("type").asText())
                        .distinct())
                .containsExactlyInAnyOrder(
                        ("header thread stack origin queue interval activity cas wait open site timeInQueue held sample"
                                        + " blocker stay release late unread death role failure survey step tick notice end")
                                .split(" ", -1));
        assertThat(read(Trace.open(file)).summary()).isEqualTo(new ReadSummary(true, 0, 0, null));
    }

    private String row(Label label) {
        try {
            Recording recording = Recording.read(label.file());
            Model model = read(Trace.open(label.file()));
            Answer answer = Answer.of(model);
            assertThat(Explanation.of(TraceDiagnosis.of(model).passes()))
                    .as(label.trace())
                    .hasSize(5);
            Renaming renaming = new Renaming(recording, model.application());
            return String.join(
                    "\t",
                    label.trace(),
                    label.grade(answer).toString(),
                    answer.toString(),
                    change(answer, renaming.renamed(), renaming::ofMethod),
                    change(answer, recording.withIdleThreads(), Function.identity()),
                    change(answer, recording.withoutAThirdOfItsSamples(), Function.identity()),
                    change(answer, recording.withoutCounters(), Function.identity()),
                    faultsOnTheWay(label));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** How the answer to a harder copy differs, given what the culprit is called there. */
    private String change(Answer before, Recording harder, Function<String, String> culpritThere) throws IOException {
        Path file = Files.createTempDirectory(scratch, "harder").resolve("trace.jsonl");
        Answer after = Answer.of(read(harder.writeTo(file)));
        Files.delete(file);
        if (!after.isAlarm()) {
            return after.verdict().equals(before.verdict()) ? SAME : after.verdict();
        }
        boolean sameCulprit = after.culprit().equals(culpritThere.apply(before.culprit()));
        if (after.kind().equals(before.kind())) {
            return sameCulprit ? SAME : "another culprit";
        }
        return after.kind() + (sameCulprit || !before.isAlarm() ? "" : ", another culprit");
    }

    /** Diagnoses the trace as it stood at each of the recorder's ticks, which come once a second. */
    private static String faultsOnTheWay(Label label) {
        ModelBuilder builder = new ModelBuilder(Selection.ALL, List.of());
        List<Answer> answers = new ArrayList<>();
        Trace.open(label.file()).read(record -> {
            builder.accept(record);
            if (record instanceof Tick) {
                answers.add(Answer.of(builder.build(CUT_OFF)));
            }
        });
        List<String> faults = new ArrayList<>();
        if (answers.stream()
                .anyMatch(answer -> answer.severity().equals("critical") && label.grade(answer) != Grade.RIGHT)) {
            faults.add("a wrong critical");
        }
        if (answers.stream()
                .dropWhile(answer -> !answer.isAlarm())
                .anyMatch(answer -> label.grade(answer) == Grade.FALSE_ALL_CLEAR)) {
            faults.add("an all-clear after the alarm");
        }
        return faults.isEmpty() ? SAME : String.join(", ", faults);
    }

    private static Model read(Trace trace) {
        return Model.read(trace, Selection.ALL, List.of(), share -> {});
    }
}
