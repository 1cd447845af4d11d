package dev.qtrace.viewer.render;

import static dev.qtrace.viewer.model.SmallTrace.at;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qtrace.viewer.cli.Main;
import dev.qtrace.viewer.model.SmallTrace;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private final SmallTrace trace = new SmallTrace(3_000);
    private final StringWriter out = new StringWriter();

    @TempDir
    private Path directory;

    private int report(String... options) throws IOException {
        out.getBuffer().setLength(0);
        Stream<String> command = Stream.of(
                "report", trace.writeTo(directory.resolve("trace.jsonl")).toString());
        PrintWriter writer = new PrintWriter(out);
        return Main.execute(
                Terminal.plain(writer, writer),
                Stream.concat(command, Stream.of(options)).toArray(String[]::new));
    }

    private void slowConsumer(String consumer) {
        trace.queue("parsed", "capacity", 10)
                .until(200, 10, 5)
                .until(3_000, 5, 5, "fullNanos", 90, "fullWaits", 5)
                .producer("parser", 3_000, 160, at("Parser.run"))
                .activity("parser", 3_000, "fullNanos", 2_520)
                .consumer(consumer, 3_000, 150, at("Writer.run"));
        trace.queue("spare");
        trace.samples(
                consumer,
                200,
                3_000,
                "RUNNABLE",
                List.of(
                        "sun.nio.ch.Net.poll(Native Method)",
                        "org.postgresql.Statement.execute(Statement.java:3)",
                        at("Store.save"),
                        at("Writer.run")));
        trace.add("tick", "time", 1_000, "cpuNanos", 12, "lostWaits", 1_500);
    }

    @Test
    void tellsTheFindingThenTheQueuesThenTheCost() throws IOException {
        slowConsumer("db-writer");

        report();

        assertThat(out.toString()).isEqualToNormalizingNewlines("""
                CRITICAL  slow consumer on "parsed" (LinkedBlockingQueue, capacity 10, Main.java:7)
                  parser waited for room 90% of 2.8 s. The queue was full 100% of the time.
                  Its one consumer, db-writer, spent 100% of its time in
                      com.acme.Store.save(Store.java:7) -> in network I/O (Statement.execute)
                      from com.acme.Writer.run(Writer.java:7)
                  A larger queue will not help: only 50 items/s are taken. For the 100 items/s that arrive, bring Store.save
                    from 20 ms an item down to 8.0 ms, or run about 3 consumers instead of 1.
                  From 0.2s to the end, at 3.0s.

                QUEUE   DEPTH           IN/s  OUT/s  IN QUEUE p99  PRODUCERS WAIT  CONSUMERS WAIT  LOCK
                parsed  ████████ 10/10    53     50             -             84%              0%    0%
                1 idle queue not shown (--all)

                Traced 3.0 s. The agent's threads used 12 ms of CPU.
                Left out of the detail, but not of the totals: 1,500 single waits.
                """);
    }

    @Test
    void jsonKeepsToTheContract() throws IOException {
        slowConsumer("db-writer");

        report("--json");

        ObjectMapper mapper = new ObjectMapper();
        JsonNode json = mapper.readTree(out.toString());
        JsonNode expected = mapper.readTree("""
                {"/format": 1, "/complete": true, "/queues/0/id": 1, "/queues/0/name": "parsed",
                 "/queues/0/class": "java.util.concurrent.LinkedBlockingQueue", "/queues/0/createdAt": "com.acme.Main.main:7",
                 "/queues/0/capacity": 10, "/queues/0/enqueued": 160, "/queues/0/dequeued": 150, "/queues/0/failedOffers": 0,
                 "/queues/0/emptyPolls": 0, "/queues/0/casFailures": 0, "/queues/0/maxDepth": 10,
                 "/queues/0/waitNanos": {"full": 2520000000, "empty": 0, "lock": 0, "delay": 0},
                 "/queues/0/timeInQueueNanos": null, "/queues/1/capacity": null,
                 "/findings/0/kind": "slow-consumer", "/findings/0/severity": "critical", "/findings/0/queue": 1,
                 "/findings/0/culprit/threads": ["db-writer"], "/findings/0/culprit/method": "com.acme.Store.save",
                 "/findings/0/culprit/stack/0": "sun.nio.ch.Net.poll(Native Method)", "/findings/0/startNanos": 200000000,
                 "/agent/cpuNanos": 12000000, "/agent/lostWaits": 1500}
                """);
        expected.properties()
                .forEach(field ->
                        assertThat(json.at(field.getKey())).as(field.getKey()).isEqualTo(field.getValue()));
    }

    @Test
    void failOnMakesItAGate() throws IOException {
        trace.queue("calm").until(3_000, 1, 1);
        assertThat(report("--fail-on", "warning")).isZero();
        assertThat(out.toString()).startsWith("No stall found in 1 queue over 3.0 s.");

        slowConsumer("db-writer");
        assertThat(report()).isZero();
        assertThat(report("--fail-on", "critical")).isEqualTo(1);
    }

    @Test
    void appChoosesWhoseCodeIsBlamed() throws IOException {
        slowConsumer("db-writer");

        report("--app", "org.postgresql");

        assertThat(out.toString()).contains("org.postgresql.Statement.execute(Statement.java:3) -> ");
    }

    @Test
    void allShowsIdleQueuesAndWholeStacks() throws IOException {
        slowConsumer("db-writer");

        report("--all");

        assertThat(out.toString()).contains("spare", "sun.nio.ch.Net.poll").doesNotContain("not shown");
    }

    @Test
    void saysWhatLimitsTheTrace() throws IOException {
        trace.cutOff()
                .add("notice", "time", 0, "code", "family-off", "message", "DelayQueue is not traced")
                .add("wait", "thread", "main");

        report();

        assertThat(out.toString()).contains("cut off", "1 damaged line", "DelayQueue is not traced");
    }

    @Test
    void namesFromATraceCannotDriveTheTerminal() throws IOException {
        slowConsumer("evil\033[2J\u009b");

        report();
        assertThat(out.toString()).contains("evil\\u001b[2J").doesNotContain("\033", "\u009b");
        report("--json");
        assertThat(out.toString()).doesNotContain("\033", "\u009b");
    }
}
