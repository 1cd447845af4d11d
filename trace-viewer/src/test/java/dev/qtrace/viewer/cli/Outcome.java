package dev.qtrace.viewer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** What a command printed and returned, when run in this JVM. */
record Outcome(int status, String out, String err) {
    private static final ObjectMapper JSON =
            new ObjectMapper().enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);

    static Outcome of(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.execute(
                Terminal.plain(new PrintWriter(out), new PrintWriter(err)),
                Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
        return new Outcome(status, out.toString(), err.toString());
    }

    String text() {
        assertThat(status).as(err).isZero();
        return out;
    }

    /** With each run of spaces as one, for looking at a table's cells. */
    String words() {
        return text().replaceAll(" +", " ");
    }

    JsonNode json() throws IOException {
        return JSON.readTree(text());
    }

    void isRefusal(String cause) {
        assertThat(err).startsWith("qtrace: ").contains(cause).hasLineCount(1);
        assertThat(out).isEmpty();
        assertThat(status).isEqualTo(2);
    }
}
