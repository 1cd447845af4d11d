package dev.qtrace.viewer.trace.records;

import dev.qtrace.viewer.trace.fields.Field;
import dev.qtrace.viewer.trace.fields.Line;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Why a thread waits on a queue. */
public enum Reason {
    FULL,
    EMPTY,
    LOCK,
    DELAY;

    /** The word that traces and reports use. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    static @Nullable Reason from(Line line) {
        return switch (line.textOrEmpty(Field.REASON)) {
            case "full" -> FULL;
            case "empty" -> EMPTY;
            case "lock" -> LOCK;
            case "delay" -> DELAY;
            default -> null;
        };
    }

    static Reason requiredFrom(Line line) {
        Reason reason = from(line);
        if (reason == null) {
            throw new Line.Damaged();
        }
        return reason;
    }
}
