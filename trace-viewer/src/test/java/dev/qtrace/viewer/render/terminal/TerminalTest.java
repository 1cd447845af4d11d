package dev.qtrace.viewer.render.terminal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TerminalTest {
    private final StringWriter err = new StringWriter();

    @Test
    void escapesLineBreaksAndReorderingAreSpelledOut() {
        assertThat(SafeText.of("a\033[2J\n\u009b\u202eb")).isEqualTo("a\\u001b[2J\\n\\u009b\\u202eb");
        assertThat(Colors.ON.bold("\033]0;x")).isEqualTo("\033[1m\\u001b]0;x\033[0m");
    }

    @Test
    void ordinaryTextInAnyScriptStays() {
        assertThat(SafeText.of("größe-注文-😀 <b> \\")).isEqualTo("größe-注文-😀 <b> \\");
    }

    @Test
    void shorteningKeepsBothEndsAndWholeCharacters() {
        assertThat(SafeText.of("😀😀😀😀-worker-12", 9)).isEqualTo("😀😀…r-12");
        String family = "👩\u200d👩\u200d👧";
        for (int limit = 1; limit < 40; limit++) {
            String shortened = SafeText.of("x" + family.repeat(600) + "🇳🇴", limit);
            assertThat(shortened).matches("x?(" + family + ")*…(" + family + ")*(🇳🇴)?");
            assertThat(SafeText.width(shortened)).isLessThanOrEqualTo(limit);
            assertThat(SafeText.start("x" + family.repeat(600), limit)).matches("x?(" + family + ")*…");
        }
    }

    @Test
    void endlessAccentsAreShortenedToo() {
        assertThat(SafeText.of("a" + "\u0301".repeat(100_000), 20)).hasSizeLessThan(400);
    }

    @Test
    void onlyATerminalHasAWidthAndColumnsOverrulesIt() {
        assertThat(terminal(true, Map.of()).width()).isEqualTo(100);
        assertThat(terminal(true, Map.of("COLUMNS", "72")).width()).isEqualTo(72);
        assertThat(terminal(true, Map.of("COLUMNS", "wide")).width()).isEqualTo(100);
        assertThat(terminal(false, Map.of("COLUMNS", "72")).width()).isEqualTo(Integer.MAX_VALUE);
    }

    @Test
    void colourNeedsACapableTerminalAndNoNoColor() {
        assertThat(terminal(true, Map.of("NO_COLOR", "")).colors()).isEqualTo(Colors.ON);
        assertThat(terminal(true, Map.of("NO_COLOR", "1")).colors()).isEqualTo(Colors.OFF);
        assertThat(terminal(true, Map.of("TERM", "dumb")).colors()).isEqualTo(Colors.OFF);
        assertThat(terminal(false, Map.of()).colors()).isEqualTo(Colors.OFF);
    }

    @Test
    void longWorkShowsProgressOnlyOnATerminalAndWipesIt() {
        try (Progress piped = terminal(false, Map.of()).progress("piped");
                Progress shown = terminal(true, Map.of()).progress("shown")) {
            await().until(() -> {
                piped.accept(0.5);
                shown.accept(0.5);
                return err.toString().contains("50% shown");
            });
        }
        assertThat(err.toString()).doesNotContain("piped").endsWith("\r\033[K");
    }

    private Terminal terminal(boolean real, Map<String, String> environment) {
        return Terminal.of(
                new PrintWriter(new StringWriter()), new PrintWriter(err), real, real, environment, () -> 100);
    }
}
