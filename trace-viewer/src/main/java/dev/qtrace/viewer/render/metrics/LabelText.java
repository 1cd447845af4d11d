package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.render.terminal.SafeText;
import java.util.regex.Pattern;

/** Turns a name from a trace into a label's value that is the same in the next run. */
public final class LabelText {
    /** Stands for all that is beyond a cap. */
    static final String OTHER = "other";

    private static final int LONGEST = 160;
    private static final Pattern ID_AMONG_NAMESAKES = Pattern.compile(" #\\d+$");

    /** A UUID, an identity hash as {@code toString} gives it, and a hash or a time in decimal, as in Jetty's names. */
    private static final Pattern DIFFERS_EACH_RUN =
            Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|(?<=@)\\p{XDigit}{5,}|\\d{6,}");

    private LabelText() {}

    public static String of(String name) {
        String plain = ID_AMONG_NAMESAKES.matcher(name).replaceFirst("");
        return safe(DIFFERS_EACH_RUN.matcher(plain).replaceAll("#"));
    }

    /** Only cut to length and made safe to show. */
    public static String safe(String text) {
        return SafeText.of(text, LONGEST);
    }
}
