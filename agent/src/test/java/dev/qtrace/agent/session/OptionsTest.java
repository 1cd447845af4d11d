package dev.qtrace.agent.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.qtrace.agent.probe.control.Detail;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
    @Test
    void hasTheDocumentedDefaults() {
        Options options = Options.parse("");

        assertThat(options.out).isEqualTo("qtrace-%p.jsonl");
        assertThat(options.detail).isEqualTo(Detail.WAITS);
        assertThat(options.durationNanos).isEqualTo(Options.UNTIL_EXIT);
        assertThat(options.maxSize).isEqualTo(256L * 1024 * 1024);
        assertThat(options.maxOldSize).isEqualTo(Options.NO_CAP);
        assertThat(options.quiet).isFalse();
    }

    @Test
    void readsListsFlagsAndValuesThatHoldAnEqualsSign() {
        Options options = Options.parse("out=a=b.jsonl, include=a.*; b.C;,quiet,detail=full,");

        assertThat(options.out).isEqualTo("a=b.jsonl");
        assertThat(options.include).containsExactly("a.*", "b.C");
        assertThat(options.quiet).isTrue();
        assertThat(options.detail).isEqualTo(Detail.FULL);
        assertThat(Options.parse("detail=light").detail).isEqualTo(Detail.LIGHT);
    }

    @ParameterizedTest
    @CsvSource({"500ms,PT0.5S", "1.5s,PT1.5S", "5m,PT5M", "2h,PT2H", "1d,P1D"})
    void readsDurations(String text, Duration expected) {
        assertThat(Options.parse("duration=" + text).durationNanos).isEqualTo(expected.toNanos());
    }

    @ParameterizedTest
    @CsvSource({"64k,65536", "2M,2097152", "1gb,1073741824", "100000,100000"})
    void readsSizes(String text, long expected) {
        assertThat(Options.parse("maxSize=" + text).maxSize).isEqualTo(expected);
        assertThat(Options.parse("maxOldSize=" + text).maxOldSize).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource({"off,0,0", "500ms,500,32", "128m,3000,128", "10s;1g,10000,1024"})
    void readsTheSurveysBudget(String text, long millis, long mebibytes) {
        assertThat(Options.parse("survey=" + text).survey.nanos).isEqualTo(millis * 1_000_000);
        assertThat(Options.parse("survey=" + text).survey.bytes).isEqualTo(mebibytes << 20);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "duration=30",
                "duration=0s",
                "duration=-1s",
                "duration=1.2.3s",
                "duration=99999999999d",
                "maxSize=1k",
                "maxSize=",
                "maxOldSize=",
                "maxOldSize=-1",
                "survey=",
                "survey=on",
                "survey=0s",
                "survey=2s;1k",
                "detail=all",
                "quiet=yes",
                "out=",
                "include=;",
                "output=x"
            })
    void namesABadOptionAndTheValidOnes(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Options.parse(text))
                .withMessageContaining(text.substring(0, text.indexOf('=')))
                .withMessageContaining("out, detail, include, exclude, duration, maxSize, quiet");
    }
}
