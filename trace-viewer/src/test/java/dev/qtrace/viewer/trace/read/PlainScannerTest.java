package dev.qtrace.viewer.trace.read;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.trace.fields.Line;
import dev.qtrace.viewer.trace.fields.PlainScanner;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainScannerTest {
    private static final Path FILE = Path.of("x.jsonl");
    private static final String LIKELY_DAMAGE = "\"\"\\{}[],,::-..0019eE+ tfn\t\0\177\303\251";
    private static final List<String> LINES = List.of(
            "{\"type\":\"wait\",\"thread\":-31,\"queue\":4,\"reason\":\"full\",\"start\":912000411912000411,\"duration\":0,\"op\":\"transfer\"}",
            "{\"type\":\"sample\",\"thread\":1,\"time\":5,\"state\":\"TIMED_WAITING\",\"cpu\":0.25,\"task\":\"com.acme.Sixteen\",\"aFieldFromTheFuture\":[\"a\"]}",
            "{\"type\":\"stack\",\"id\":7,\"frames\":[\"a.B.c(B.java:1)\",\"\",\"com.acme.Store.save(Store.java:88)\"]}",
            "{\"virtual\":true,\"group\":false,\"id\":10,\"name\":\"seven77\",\"type\":\"thread\"}");

    @Test
    void takesTheLinesThatTheAgentWrites() {
        for (String text : LINES) {
            assertThat(new PlainScanner(text.getBytes(ISO_8859_1), new Line(FILE)).scan(0))
                    .as(text)
                    .isEqualTo(text.length());
        }
    }

    /** A space in front makes the plain scanner decline a line. The mutants share a block, and so its known words. */
    @Test
    void agreesWithTheFullParserOnMutatedLines() {
        Random random = new Random(6);
        for (int round = 0; round < 60; round++) {
            StringBuilder plain = new StringBuilder();
            StringBuilder declined = new StringBuilder();
            for (int count = 1 + random.nextInt(600); count > 0; count--) {
                String mutant = mutate(LINES.get(random.nextInt(LINES.size())), random);
                plain.append(mutant).append('\n');
                declined.append(' ').append(mutant).append('\n');
            }

            ParsedBlock quick = ParsedBlock.of(FILE, plain.toString().getBytes(ISO_8859_1));
            ParsedBlock full = ParsedBlock.of(FILE, declined.toString().getBytes(ISO_8859_1));

            assertThat(quick.records()).as("round %d", round).isEqualTo(full.records());
            assertThat(quick.damaged()).as("round %d", round).isEqualTo(full.damaged());
        }
    }

    private static String mutate(String text, Random random) {
        StringBuilder mutant = new StringBuilder(text);
        for (int count = random.nextInt(3); count > 0; count--) {
            int index = random.nextInt(mutant.length());
            char damage = LIKELY_DAMAGE.charAt(random.nextInt(LIKELY_DAMAGE.length()));
            switch (random.nextInt(3)) {
                case 0 -> mutant.deleteCharAt(index);
                case 1 -> mutant.insert(index, damage);
                default -> mutant.setCharAt(index, damage);
            }
        }
        return mutant.toString();
    }
}
