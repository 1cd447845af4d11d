package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopCommandTest {
    @TempDir
    Path folder;

    @Test
    void followsAGrowingTraceInPlainLinesUntilItEnds() throws IOException {
        Path trace = new ServiceTrace("a")
                .healthy("mails", 32)
                .slow("orders", 31)
                .writeUnfinished(folder.resolve("a.jsonl"));
        Files.setLastModifiedTime(trace, FileTime.from(Instant.now().plus(Duration.ofHours(1))));
        StringWriter out = new StringWriter();
        PrintWriter writer = new PrintWriter(out);
        CompletableFuture<Integer> status = CompletableFuture.supplyAsync(
                () -> Main.execute(Terminal.plain(writer, writer), "top", trace.toString()));

        await().atMost(Duration.ofMinutes(1)).until(() -> out.toString().contains("mails"));
        assertThat(out.toString().replaceAll(" +", " "))
                .containsSubsequence(
                        "at 10.0s",
                        "slow consumer on \"orders\"",
                        "orders 16/16 50 50 0.9 0 0",
                        "mails 0/64 500 500 0 0.8 0");
        Files.writeString(trace, """
                {"type":"interval","queue":2,"start":10000000000,"duration":4000000000,"dequeued":16,"depth":0,"maxDepth":16}
                {"type":"end","time":14000000000,"reason":"exit"}
                """, StandardOpenOption.APPEND);

        assertThat(status).succeedsWithin(Duration.ofMinutes(1)).isEqualTo(0);
        assertThat(out.toString().replaceAll(" +", " "))
                .containsSubsequence("at 14.0s the trace has ended", "orders 0/16 0 4.0 0")
                .doesNotContain("\033");
    }

    @Test
    void doesNotWaitForATraceThatNobodyWritesAnyMore() throws IOException {
        Path trace = new ServiceTrace("a").slow("orders", 31).writeUnfinished(folder.resolve("a.jsonl"));
        Files.setLastModifiedTime(trace, FileTime.from(Instant.EPOCH));

        assertThat(Outcome.of("top", trace).text()).containsOnlyOnce("16/16");
    }
}
