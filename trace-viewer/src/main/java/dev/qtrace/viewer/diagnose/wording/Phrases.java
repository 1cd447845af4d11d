package dev.qtrace.viewer.diagnose.wording;

import java.util.Locale;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** The table of sentences in {@code phrases.properties}. */
public final class Phrases {
    private static final ResourceBundle TABLE = ResourceBundle.getBundle(
            "dev.qtrace.viewer.diagnose.wording.phrases", Locale.ROOT, Phrases.class.getClassLoader());

    private Phrases() {}

    static boolean has(String key) {
        return TABLE.containsKey(key);
    }

    public static String of(String key, @Nullable Object... arguments) {
        return String.format(Locale.ROOT, TABLE.getString(key), arguments);
    }
}
