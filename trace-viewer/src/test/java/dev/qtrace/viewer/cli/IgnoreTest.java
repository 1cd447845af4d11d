package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IgnoreTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "kind=slow-consumer, 2",
        "resource=audit log 1234567, 1",
        "resource=\"audit log #\", 1",
        "resource=audit, 0",
        "culprit=com.acme.Store.*, 2",
        "culprit=com.acme.Store.sav., 0",
        "kind=deadlock resource=*, 0",
        "kind=slow-* culprit=*.save, 2"
    })
    void aRuleHidesTheFindingsThatMeetAllItsTerms(String rule, int hidden) throws IOException {
        JsonNode report = report("# known\r\n\r\n" + rule, "--json", trace("audit log 1234567"), trace("orders"))
                .json();

        assertThat(report.path("ignored").asInt()).isEqualTo(hidden);
        assertThat(report.path("findings")).hasSize(2 - hidden);
    }

    @Test
    void whatIsHiddenMeetsNoFailOnAndIsCounted() throws IOException {
        assertThat(report("resource=orders", "--fail-on", "info", trace("orders"))
                        .text()
                        .replaceAll("\\s+", " "))
                .contains("apart from 1 ignored finding", "--ignore hid 1 finding: slow consumer on \"orders\".")
                .doesNotContain("CRITICAL");
        assertThat(report("resource=mails", "--fail-on", "info", trace("orders"))
                        .status())
                .isOne();
    }

    @Test
    void itHidesInThreadDumpsToo() throws IOException {
        Path dump = Files.writeString(folder.resolve("dump.txt"), blocked("payer", 1, 2) + blocked("payee", 2, 1));

        assertThat(report("", "--fail-on", "critical", dump).status()).isOne();
        assertThat(report("kind=deadlock", "--fail-on", "critical", dump).text())
                .contains("--ignore hid 1 finding: deadlock");
    }

    @Test
    void aLineThatIsNoRuleGetsOneLine() throws IOException {
        report("kind=backlog\norders", trace("orders")).isRefusal("known.txt, line 2: 'orders' is not kind=");
        report("queue=orders", trace("orders")).isRefusal("'queue=orders' is not kind=");
        report("kind=slow", trace("orders")).isRefusal("'kind=slow' is no kind of finding");
        Outcome.of("report", "--ignore", folder.resolve("none"), trace("orders"))
                .isRefusal("no such file");
    }

    private static String blocked(String name, int held, int awaited) {
        return """
                "%s" #%d prio=5 tid=0x1%2$d nid=0x%2$d waiting for monitor entry
                   java.lang.Thread.State: BLOCKED (on object monitor)
                \tat com.acme.Bank.move(Bank.java:9)
                \t- waiting to lock <0x%3$d> (a com.acme.Account)
                \t- locked <0x%2$d> (a com.acme.Account)

                """.formatted(name, held, awaited);
    }

    private Path trace(String queue) throws IOException {
        return new ServiceTrace(queue).slow(queue, 31).write(folder.resolve(queue + ".jsonl"));
    }

    private Outcome report(String rules, Object... arguments) throws IOException {
        Path known = Files.writeString(folder.resolve("known.txt"), rules);
        return Outcome.of(Stream.concat(Stream.of("report", "--ignore", known), Stream.of(arguments))
                .toArray());
    }
}
