package dev.qtrace.viewer.diagnose.wording;

import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import dev.qtrace.viewer.values.ThreadNames;
import java.util.Collection;
import java.util.Locale;
import java.util.ResourceBundle;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The table of sentences in {@code phrases.properties}. */
public final class Phrases {
    private static final ResourceBundle TABLE = ResourceBundle.getBundle(
            "dev.qtrace.viewer.diagnose.wording.phrases", Locale.ROOT, Phrases.class.getClassLoader());

    private Phrases() {}

    static boolean has(String key) {
        return TABLE.containsKey(key);
    }

    /** Each argument is written as its type suggests: a span as its length, a double roughly, threads by their pools. */
    public static String of(String key, @Nullable Object... arguments) {
        return String.format(
                Locale.ROOT,
                TABLE.getString(key),
                Stream.of(arguments).map(Phrases::text).toArray());
    }

    /** The same, or nothing unless the sentence holds. */
    public static String when(boolean holds, String key, @Nullable Object... arguments) {
        return holds ? of(key, arguments) : "";
    }

    private static String text(@Nullable Object value) {
        if (value instanceof Collection<?> threads) {
            return ThreadNames.of(threads);
        }
        String plain = value instanceof Span span ? Figures.duration(span.duration()) : String.valueOf(value);
        return value instanceof Double rate ? Figures.rough(rate) : value instanceof Long n ? Figures.count(n) : plain;
    }
}
