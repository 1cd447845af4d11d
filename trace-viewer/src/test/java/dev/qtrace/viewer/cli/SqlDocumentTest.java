package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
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
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class SqlDocumentTest {
    private static final Pattern BLOCK = Pattern.compile("```sql\\R(.*?)```", Pattern.DOTALL);
    private static final Pattern SHELL = Pattern.compile("```sh\\R(.*?)```", Pattern.DOTALL);
    private static final String RING = "com.acme.Rings.start";
    private static final String ORDERS = "com.acme.Service.<init>(Service.java:31)";
    private static final String MAILS = "com.acme.Service.<init>(Service.java:32)";

    @TempDir
    Path folder;

    @Test
    void everyQueryInTheManualGivesTheRightAnswer() throws IOException, SQLException, InterruptedException {
        writeFleet(Files.createDirectory(folder.resolve("traces")));
        String manual = Files.readString(Path.of("../docs/sql.md"));
        String unpack =
                SHELL.matcher(manual).results().findFirst().orElseThrow().group(1);
        assertThat(new ProcessBuilder("sh", "-c", unpack)
                        .directory(folder.toFile())
                        .start()
                        .waitFor())
                .isZero();
        List<String> blocks =
                BLOCK.matcher(manual).results().map(block -> block.group(1)).toList();

        List<List<String>> answers = new ArrayList<>();
        for (String query : blocks.subList(1, blocks.size())) {
            answers.add(DuckDb.query(folder, blocks.get(0) + query));
        }

        assertThat(answers)
                .containsExactly(
                        List.of(
                                ORDERS + "|5|25500|9.0",
                                RING + "(Rings.java:1)|1|7|0.0",
                                RING + "(Rings.java:2)|1|7|0.0",
                                MAILS + "|1|5000|0.0"),
                        List.of(ORDERS + "|web-3:2147480000|16|2"),
                        List.of("web-3:2147480000|reader-2|" + ORDERS + "|full|0.4"),
                        List.of("java.io.IOException|1|1"),
                        List.of("com.acme.Store.save(Store.java:88)|TIMED_WAITING|1|10.0"));
    }

    /** One trace in two segments, one compressed, one still being compressed, one with a byte-order mark, and one cut off within a line. */
    private void writeFleet(Path traces) throws IOException {
        Path first = new ServiceTrace("web-1").healthy("orders", 31).writeUnfinished(traces.resolve("a.jsonl"));
        Files.writeString(
                traces.resolve("a.1.jsonl"), Files.readString(first).replace("\"segment\":0", "\"segment\":1"));
        try (OutputStream compressed = new GZIPOutputStream(Files.newOutputStream(traces.resolve("b.jsonl.gz")))) {
            Files.copy(new ServiceTrace("web-2").healthy("orders", 31).write(folder.resolve("b")), compressed);
        }
        ByteArrayOutputStream growing = new ByteArrayOutputStream();
        GZIPOutputStream unfinished = new GZIPOutputStream(growing, true);
        Files.copy(new ServiceTrace("web-4").healthy("orders", 31).writeUnfinished(folder.resolve("d")), unfinished);
        unfinished.flush();
        Files.write(traces.resolve("d.jsonl.gz"), growing.toByteArray());
        Path marked = withTwoDisruptors(new ServiceTrace("web-5").healthy("orders", 31))
                .write(traces.resolve("e e.jsonl"));
        Files.writeString(marked, "\uFEFF" + Files.readString(marked));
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

    private static ServiceTrace withTwoDisruptors(ServiceTrace trace) {
        trace.line("'type':'origin','package':'com.lmax.disruptor','source':'disruptor.jar'")
                .line("'type':'origin','package':'com.lmax.disruptor.dsl','source':'disruptor.jar'");
        for (int ring = 1; ring <= 2; ring++) {
            trace.line(
                            "'type':'stack','id':5%d,'frames':['com.lmax.disruptor.RingBuffer.create(RingBuffer.java:216)','com.lmax.disruptor.dsl.Disruptor.<init>(Disruptor.java:137)','com.acme.Rings.start(Rings.java:%d)']",
                            ring, ring)
                    .line(
                            "'type':'queue','id':5%d,'class':'com.lmax.disruptor.MultiProducerSequencer','stack':5%d",
                            ring, ring)
                    .line("'type':'interval','queue':5%d,'start':0,'duration':1,'enqueued':7", ring);
        }
        return trace;
    }
}
