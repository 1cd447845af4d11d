package dev.qtrace.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The survey under a small budget, switched off, and under each collector. */
class SurveyLimitsIT {
    @Test
    void findsADeepQueueBehindMoreDataThanItsBudgetAndSaysThatItRanOut() {
        try (Fork fork = Surveyed.launch(Jvm.current(), "Hoard").withoutAgent().start()) {
            Surveyed.attach(fork, Surveyed.PATIENT + ";1m").awaitTrace("a survey", trace -> trace.has("survey"));
            Surveyed found = new Surveyed(fork.finish().succeeded().trace());
            JsonNode survey = found.trace().records("survey").get(0);

            assertThat(survey.has("complete")).isFalse();
            assertThat(survey.get("objects").asInt()).isBetween(10_000, 15_000);
            assertThat(found.depth(found.at("Exports.waiting"))).isEqualTo(1);
        }
    }

    @Test
    void stillWritesBlockedThreadsWhenItsTimeRunsOut() {
        try (Fork fork =
                Surveyed.launch(Jvm.current(), "Standstill").withoutAgent().start()) {
            Surveyed.attach(fork, "survey=0.01ms").awaitTrace("a survey", trace -> trace.has("survey"));
            Surveyed found = new Surveyed(fork.finish().succeeded().trace());

            assertThat(found.trace().records("survey")).noneMatch(survey -> survey.has("complete"));
            assertThat(found.queueOf("order-taker").has("inferred")).isTrue();
        }
    }

    @Test
    void canBeSwitchedOff() {
        try (Fork fork =
                Surveyed.launch(Jvm.current(), "Standstill").withoutAgent().start()) {
            Surveyed.attach(fork, "survey=off")
                    .awaitTrace(
                            "reminders of open waits",
                            trace -> trace.records("open").stream()
                                    .anyMatch(wait -> wait.get("duration").asLong() > 2_000_000_000L));
            Surveyed found = new Surveyed(fork.finish().succeeded().trace());

            assertThat(found.trace().records())
                    .noneMatch(record -> record.get("type").asText().matches("survey|role|failure"));
            assertThat(found.queueOf("order-taker").has("inferred")).isTrue();
        }
    }

    /** On the newest JVM, while objects move. Between them the options give both sizes of references and of headers. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "-XX:+UseG1GC -XX:+UseCompactObjectHeaders",
                "-XX:+UseParallelGC -XX:-UseCompressedOops",
                "-XX:+UseZGC",
                "-XX:+UseShenandoahGC"
            })
    void worksWithEachCollector(String options) {
        List<Jvm> ends = Jvm.oldestAndNewest();
        Jvm jvm = ends.get(ends.size() - 1);
        String collector = options.split(" ", -1)[0];
        assumeTrue(Launch.java(jvm, collector, "-version").run().status() == 0, jvm + " lacks " + collector);
        try (Fork fork = Launch.program(jvm, "dev.qtrace.programs.survey.Standstill", "churn")
                .withoutAgent()
                .jvmOptions("-XX:+IgnoreUnrecognizedVMOptions", "-XX:TieredStopAtLevel=1", "-Xmx192m")
                .jvmOptions(options.split(" ", -1))
                .start()) {
            Surveyed.attach(fork, Surveyed.PATIENT)
                    .awaitTrace("the survey's answers", trace -> new Surveyed(trace).hasAllOfStandstill());
            Surveyed found = new Surveyed(fork.finish().succeeded().trace());

            assertThat(found.queueOf("order-taker")).isEqualTo(found.at("Orders.pending"));
            assertThat(found.depth(found.at("Orders.audit"))).isEqualTo(6);
            assertThat(found.trace().records("survey")).allMatch(survey -> survey.has("complete"));
        }
    }
}
