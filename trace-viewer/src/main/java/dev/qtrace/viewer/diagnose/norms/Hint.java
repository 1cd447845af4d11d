package dev.qtrace.viewer.diagnose.norms;

import dev.qtrace.viewer.values.Frame;
import java.util.Locale;
import java.util.ResourceBundle;
import java.util.regex.Pattern;

/** What a name suggests, where facts cannot decide. {@code hints.properties} has each one's pattern and its reason. */
public enum Hint {
    LENDS,
    HANDS_OVER,
    AWAITS_RESULT,
    CACHES,
    DEQUEUES,
    PAUSES,
    PACES,
    SPINS,
    SHUTS_DOWN;

    private final Pattern pattern =
            Pattern.compile(ResourceBundle.getBundle("dev.qtrace.viewer.diagnose.norms.hints", Locale.ROOT)
                    .getString(name()));

    /** Whether it fits the frame, as {@code Class.method} without the package. */
    public boolean fits(Frame frame) {
        return fits(frame.shortMethod());
    }

    public boolean fits(String name) {
        return pattern.matcher(name).find();
    }
}
