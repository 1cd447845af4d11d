package dev.qtrace.viewer.trace.fields;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainScannerTest {
    private static final String USUAL = "{'type':'sample','time':1050,'stack':0,'op':'','cpu':0.05,'open':true}";

    @ParameterizedTest
    @ValueSource(strings = {USUAL, "{'a':999999999999999999}", "{'a':10.50,'a':1}", "{'Aa':'BB','BB':'Aa'}"})
    void takesWhatTheAgentUsuallyWrites(String text) {
        assertThat(takesAndAgrees(bytes(text))).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "}",
                "{}",
                "{'a':1,}",
                "{'a':1",
                "{'a':'b",
                "{'a':01}",
                "{'a':1.}",
                "{'a':.5}",
                "{'a':1.2.3}",
                "{'a':-1}",
                "{'a':1e3}",
                "{'a':9999999999999999999}",
                "{'a':tru}",
                "{'a':null}",
                "{'a':['b']}",
                "{'a':'\\n'}",
                "{'a':'é'}",
                "{'a':'\t'}",
                "{'a': 1}"
            })
    void leavesAnyOtherLineToJackson(String text) {
        assertThat(takesAndAgrees(bytes(text))).isFalse();
    }

    @Test
    void agreesWithJacksonOnEveryDamagedLineThatItTakes() {
        SplittableRandom random = new SplittableRandom(1);
        byte[] likely = "{}[]\",:.-0019et\\ ".getBytes(UTF_8);
        int taken = 0;
        for (int round = 0; round < 50_000; round++) {
            byte[] block = bytes(USUAL);
            for (int change = random.nextInt(3); change >= 0; change--) {
                byte value = random.nextBoolean() ? likely[random.nextInt(likely.length)] : (byte) random.nextInt();
                block[random.nextInt(block.length - 1)] = value;
            }
            taken += takesAndAgrees(block) ? 1 : 0;
        }

        assertThat(taken).isBetween(1_000, 49_000);
    }

    private static byte[] bytes(String text) {
        return (text.replace('\'', '"') + "\n").getBytes(UTF_8);
    }

    /** Fails if the scanner takes an object, and Jackson reads other fields from the same bytes. */
    private static boolean takesAndAgrees(byte[] block) {
        Line plain = new Line(Path.of("x.jsonl"));
        int end = new PlainScanner(block).scan(0, plain);
        if (end < 0) {
            return false;
        }
        Line judged = new Line(plain.file());
        assertThat(JsonScanner.scan(judged.file(), block, 0, end, judged)).isTrue();
        assertThat(plain.keys).isEqualTo(judged.keys);
        assertThat(plain.values).isEqualTo(judged.values);
        return true;
    }
}
