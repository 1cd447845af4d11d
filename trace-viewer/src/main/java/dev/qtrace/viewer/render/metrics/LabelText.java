package dev.qtrace.viewer.render.metrics;

import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.render.terminal.SafeText;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a name from a trace into a label's value that is the same in the next run. */
public final class LabelText {
    /** Stands for all that is beyond a cap. */
    static final String OTHER = "other";

    private static final int LONGEST = 160;

    /** A UUID, an identity hash as {@code toString} gives it, and a hash or a time in decimal, as in Jetty's names. */
    private static final Pattern DIFFERS_EACH_RUN =
            Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|(?<=@)\\p{XDigit}{5,}|\\d{6,}");

    private LabelText() {}

    /** Empty for null. */
    public static String of(@Nullable Blocker blocker) {
        return blocker == null
                ? ""
                : safe(DIFFERS_EACH_RUN.matcher(blocker.family()).replaceAll("#"));
    }

    /** Only cut to length and made safe to show. */
    public static String safe(String text) {
        return SafeText.of(text, LONGEST);
    }
}
