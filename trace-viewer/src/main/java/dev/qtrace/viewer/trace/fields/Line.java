package dev.qtrace.viewer.trace.fields;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of one line, in any order. One instance is filled again for each line. */
public final class Line {
    /** The line breaks the format's rules, and is skipped. */
    public static final class Damaged extends RuntimeException {
        private static final long serialVersionUID = 1;

        public Damaged() {
            super(null, null, false, false);
        }
    }

    private static final ClassValue<Layout> LAYOUTS = new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
            return new Layout(type);
        }
    };

    private final Path file;
    // Not a map, which would cost an allocation for each field of each line.
    final List<String> keys = new ArrayList<>();
    final List<Object> values = new ArrayList<>();

    public Line(Path file) {
        this.file = file;
    }

    public Path file() {
        return file;
    }

    private @Nullable Object value(String key) {
        int index = keys.lastIndexOf(key);
        return index < 0 ? null : values.get(index);
    }

    /** Adds a field, which overrules an earlier one of that name. */
    public Line with(String key, Object value) {
        keys.add(key);
        values.add(value);
        return this;
    }

    public static void check(boolean condition) {
        if (!condition) {
            throw new Damaged();
        }
    }

    public String type() {
        if (value("type") instanceof String type) {
            return type;
        }
        throw new Damaged();
    }

    public long required(String key) {
        return Field.bounded(value(key));
    }

    /** The record of that type which this line describes, each component read as its {@link Field} says. */
    public <R> R as(Class<R> type) {
        return type.cast(LAYOUTS.get(type).read(this));
    }
}
