package dev.qtrace.viewer.diagnose.norms;

import dev.qtrace.viewer.values.Frame;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a name suggests, where facts cannot decide. {@code hints.tsv} has each one's pattern and its reason. */
public enum Hint {
    LENDS,
    HANDS_OVER,
    AWAITS_RESULT,
    CACHES,
    DEQUEUES,
    PAUSES,
    PACES,
    SHUTS_DOWN;

    private static final Map<Hint, Pattern> PATTERNS = read();

    /** Whether it fits the frame, as {@code Class.method} without the package. */
    public boolean fits(Frame frame) {
        return fits(frame.shortMethod());
    }

    public boolean fits(String name) {
        return Objects.requireNonNull(PATTERNS.get(this)).matcher(name).find();
    }

    private static Map<Hint, Pattern> read() {
        try (InputStream file = Objects.requireNonNull(Hint.class.getResourceAsStream("hints.tsv"))) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .map(line -> line.split("\t", -1))
                    .collect(Collectors.toMap(cells -> valueOf(cells[0]), cells -> Pattern.compile(cells[1])));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
