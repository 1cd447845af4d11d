package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WidthTest {
    private static final String NAME = "注文の待ち行列-of-the-nightly-import";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {30, 60, 80, 100})
    void reportsFitTheTerminalAndLoseNothing(int width) throws IOException {
        String slow = new ServiceTrace("a")
                .slow(NAME, 31)
                .healthy("mails", 32)
                .write(folder.resolve("a.jsonl"))
                .toString();
        String well = new ServiceTrace("b")
                .healthy(NAME, 31)
                .write(folder.resolve("b.jsonl"))
                .toString();

        for (List<String> command :
                List.of(List.of("report", "--all", slow), List.of("report", slow, well), List.of("diff", slow, well))) {
            String narrow = onTerminal(width, command);

            assertThat(narrow.lines()).as(narrow).allMatch(line -> SafeText.width(line) <= width);
            assertThat(narrow.replaceAll("\\s", ""))
                    .contains(Stream.of(
                                    Outcome.of(command.toArray()).text().strip().split("\\s+"))
                            .toList());
        }
    }

    private static String onTerminal(int width, List<String> command) {
        StringWriter out = new StringWriter();
        Terminal terminal = Terminal.of(
                new PrintWriter(out), new PrintWriter(new StringWriter()), true, false, Map.of(), () -> width);
        assertThat(Main.execute(terminal, command.toArray(String[]::new))).isZero();
        return out.toString().replaceAll("\033\\[[\\d;]*m", "");
    }
}
