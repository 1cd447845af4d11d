package dev.qtrace.junit.examiner;

import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.report.Ignores;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the tests' JVM asks about one test.
 *
 * @param failOn null if the test timed out; else it passed, and only findings this bad are told
 * @param whereabouts a line for each of its threads
 */
record Question(
        Path trace,
        Instant from,
        Instant to,
        Path page,
        List<String> applicationPackages,
        Ignores ignores,
        boolean parallel,
        Ownership ownership,
        @Nullable Severity failOn,
        List<String> whereabouts) {

    static Question of(Properties asked) {
        String failOn = asked.getProperty("failOn");
        String ignore = asked.getProperty("ignore", "");
        return new Question(
                Path.of(asked.getProperty("trace")),
                Instant.parse(asked.getProperty("from")),
                Instant.parse(asked.getProperty("to")),
                Path.of(asked.getProperty("page")),
                items(asked, "app").toList(),
                ignore.isEmpty() ? Ignores.NONE : Ignores.read(Path.of(ignore)),
                Boolean.parseBoolean(asked.getProperty("parallel")),
                new Ownership(ids(asked, "own"), ids(asked, "neighbours"), ids(asked, "earlier")),
                failOn == null ? null : Severity.valueOf(failOn),
                asked.getProperty("whereabouts", "").lines().toList());
    }

    private static Set<Long> ids(Properties asked, String key) {
        return items(asked, key).map(Long::valueOf).collect(Collectors.toSet());
    }

    private static Stream<String> items(Properties asked, String key) {
        return Stream.of(asked.getProperty(key, "").split(","))
                .map(String::strip)
                .filter(item -> !item.isEmpty());
    }
}
