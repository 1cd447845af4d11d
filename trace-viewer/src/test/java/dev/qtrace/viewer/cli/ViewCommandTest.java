package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.model.steps.StepScript;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ViewCommandTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    private Path trace;

    @BeforeEach
    void writeTrace() {
        trace = new StepScript("capacity=2").locks(StepScript.A, "lock").writeIn(folder);
    }

    private int view(Object... arguments) {
        return Main.execute(
                Terminal.plain(new PrintWriter(out), new PrintWriter(err)),
                Stream.concat(Stream.of("view"), Stream.of(arguments).map(String::valueOf))
                        .toArray(String[]::new));
    }

    @Test
    void writesThePageBesideTheTraceAndSaysWhere() {
        Path page = folder.resolve("steps.html");

        assertThat(view(trace)).isZero();

        assertThat(out.toString().strip()).isEqualTo("Timeline: " + page);
        assertThat(page).content().startsWith("<!DOCTYPE html>");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("steps.jsonl", "steps.html");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void replacesAnOlderPageWithOneThatOnlyItsOwnerReads() throws IOException {
        Path page = Files.writeString(folder.resolve("old.html"), "old");

        assertThat(view(trace, "-o", page)).isZero();

        assertThat(page).content().endsWith("</html>\n");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(page)))
                .isEqualTo("rw-------");
    }

    @Test
    void neverOverwritesATrace() throws IOException {
        Path other = Files.copy(trace, folder.resolve("other.jsonl"));

        assertThat(view(trace, "-o", other)).isEqualTo(2);

        assertThat(err.toString()).hasLineCount(1).contains("it is a trace");
        assertThat(other).hasSameTextualContentAs(trace);
    }

    @Test
    void namesWhyThePageCannotBeWritten() {
        assertThat(view(trace, "-o", folder.resolve("missing/page.html"))).isEqualTo(2);
        assertThat(view(trace, "-o", folder)).isEqualTo(2);

        assertThat(err.toString()).hasLineCount(2).contains("no such directory", "it is a directory");
    }

    @Test
    void leavesAnOlderPageAloneWhenTheTraceIsBad() throws IOException {
        Path page = Files.writeString(folder.resolve("steps.html"), "old");
        Files.writeString(trace, "not a trace\n");

        assertThat(view(trace)).isEqualTo(2);

        assertThat(err.toString()).hasLineCount(1);
        assertThat(page).hasContent("old");
    }
}
