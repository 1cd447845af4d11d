package dev.qtrace.agent.instrument.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class GlobTest {
    @Test
    void agreesWithTheEquivalentRegularExpression() {
        Random random = new Random(1);
        for (int round = 0; round < 20_000; round++) {
            String pattern = text(random, "ab.*?");
            String name = text(random, "ab.");
            String regex = pattern.replace(".", "\\.").replace("?", ".").replace("*", ".*");

            assertThat(Glob.matches(pattern, name))
                    .as("%s on %s", pattern, name)
                    .isEqualTo(name.matches(regex));
        }
    }

    private static String text(Random random, String alphabet) {
        StringBuilder text = new StringBuilder();
        for (int length = random.nextInt(7); length > 0; length--) {
            text.append(alphabet.charAt(random.nextInt(alphabet.length())));
        }
        return text.toString();
    }
}
