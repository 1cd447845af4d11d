package dev.qtrace.agent.probe.control;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
    @ParameterizedTest
    @ValueSource(strings = {"a", "😀", "👍🏽", "🇳🇴", "👩\u200D👩\u200D👧", "1\uFE0F\u20E3", "e\u0301"})
    void aCutKeepsAsManyWholeSymbolsAsFit(String symbol) {
        String text = "x" + repeat(symbol, 40);
        for (int most = 1; most <= text.length(); most++) {
            assertThat(Text.cut(text, most)).isEqualTo("x" + repeat(symbol, (most - 1) / symbol.length()));
        }
    }

    @Test
    void anEndlessSymbolIsCutBetweenItsCodePoints() {
        assertThat(Text.cut(repeat("😀\u200D", 100), 100)).isEqualTo(repeat("😀\u200D", 33));
    }

    private static String repeat(String text, int times) {
        return String.join("", Collections.nCopies(times, text));
    }
}
