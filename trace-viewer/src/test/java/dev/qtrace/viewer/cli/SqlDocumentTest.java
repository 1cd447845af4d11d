package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlDocumentTest {
    private static final Pattern BLOCK = Pattern.compile("```sql\\R(.*?)```", Pattern.DOTALL);
    private static final String ORDERS = "com.acme.Service.<init>(Service.java:31)";
    private static final String MAILS = "com.acme.Service.<init>(Service.java:32)";

    @TempDir
    Path folder;

    @Test
    void everyQueryInTheManualGivesTheRightAnswer() throws IOException, SQLException {
        writeFleet(Files.createDirectory(folder.resolve("traces")));
        List<String> blocks = BLOCK.matcher(Files.readString(Path.of("../docs/sql.md")))
                .results()
                .map(block -> block.group(1))
                .toList();

        List<List<String>> answers = new ArrayList<>();
        for (String query : blocks.subList(1, blocks.size())) {
            answers.add(DuckDb.query(folder, blocks.get(0) + query));
        }

        assertThat(answers)
                .containsExactly(
                        List.of(ORDERS + "|3|15500|9.0", MAILS + "|1|5000|0.0"),
                        List.of(ORDERS + "|web-3:2147480000|16|2"),
                        List.of("web-3:2147480000|reader-2|" + ORDERS + "|full|0.4"),
                        List.of("java.io.IOException|1|1"));
    }

    /** One trace in two segments, one compressed, and one cut off within a line. */
    private void writeFleet(Path traces) throws IOException {
        Path first = new ServiceTrace("web-1").healthy("orders", 31).writeUnfinished(traces.resolve("a.jsonl"));
        Files.writeString(
                traces.resolve("a.1.jsonl"), Files.readString(first).replace("\"segment\":0", "\"segment\":1"));
        try (OutputStream compressed = new GZIPOutputStream(Files.newOutputStream(traces.resolve("b.jsonl.gz")))) {
            Files.copy(new ServiceTrace("web-2").healthy("orders", 31).write(folder.resolve("b")), compressed);
        }
        Path cut = new ServiceTrace("web-3")
                .healthy("mails", 32)
                .slow("orders", 31)
                .line("'type':'open','thread':20,'queue':2,'reason':'full','start':0,'duration':9000000")
                .line("'type':'open','thread':20,'queue':2,'reason':'full','start':9500000000,'duration':200000000")
                .line("'type':'open','thread':20,'queue':2,'reason':'full','start':9500000000,'duration':400000000")
                .line(
                        "'type':'death','thread':21,'time':9,'kind':'thread','exception':'java.lang.Error','cause':'java.io.IOException'")
                .writeUnfinished(traces.resolve("c.jsonl"));
        Files.writeString(cut, "{\"type\":\"inter", StandardOpenOption.APPEND);
    }
}
