package dev.qtrace.viewer.trace;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The known fields of one line, in any order. One instance is filled again for each line. */
final class Line {
    /** About 73 years in nanoseconds. Below it, the sum of a start and a duration cannot overflow. */
    private static final long LARGEST = 1L << 61;

    private static final int FORMAT = 1;
    private static final int FIELDS = Field.values().length;

    /** The line breaks the format's rules, and is skipped. */
    static final class Damaged extends RuntimeException {
        private static final long serialVersionUID = 1;

        Damaged() {
            super(null, null, false, false);
        }
    }

    private final Path file;
    private final long[] setInLine = new long[FIELDS];
    private final JsonToken[] kinds = new JsonToken[FIELDS];
    private final long[] numbers = new long[FIELDS];
    private final String[] texts = new String[FIELDS];
    private List<String> list = List.of();
    private long current;

    Line(Path file) {
        this.file = file;
    }

    /** Reads the object whose opening brace the parser stands on. Null for a record that this version does not know. */
    @Nullable
    TraceRecord read(JsonParser parser) throws IOException {
        current++;
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
            JsonToken kind = parser.nextToken();
            Field field = Field.named(key);
            if (field == null || kind == JsonToken.VALUE_NULL) {
                parser.skipChildren();
            } else {
                store(field, kind, parser);
            }
        }
        return toRecord();
    }

    private @Nullable TraceRecord toRecord() {
        return switch (requiredText(Field.TYPE)) {
            case "header" -> toHeader();
            case "thread" -> ThreadDefinition.from(this);
            case "stack" -> StackDefinition.from(this);
            case "origin" -> Origin.from(this);
            case "queue" -> QueueDefinition.from(this);
            case "interval" -> Interval.from(this);
            case "activity" -> Activity.from(this);
            case "cas" -> Cas.from(this);
            case "wait" -> Wait.from(this);
            case "open" -> OpenWait.from(this);
            case "site" -> Site.from(this);
            case "timeInQueue" -> TimeInQueue.from(this);
            case "held" -> Held.from(this);
            case "sample" -> Sample.from(this);
            case "death" -> Death.from(this);
            case "step" -> Step.from(this);
            case "tick" -> Tick.from(this);
            case "notice" -> Notice.from(this);
            case "end" -> End.from(this);
            default -> null;
        };
    }

    /** The format comes first, because a newer header may give the other fields new meanings. */
    private Header toHeader() {
        long format = required(Field.FORMAT);
        if (format > FORMAT) {
            throw new InputException(file + " has trace format " + format + ", and this qtrace reads up to format "
                    + FORMAT + "; use a newer qtrace");
        }
        check(format > 0 && integer(Field.SEGMENT) >= 0);
        return Header.from(this);
    }

    private void store(Field field, JsonToken kind, JsonParser parser) throws IOException {
        int index = field.ordinal();
        setInLine[index] = current;
        kinds[index] = kind;
        if (kind == JsonToken.VALUE_NUMBER_INT) {
            numbers[index] = parser.getLongValue();
        } else if (kind == JsonToken.VALUE_STRING) {
            texts[index] = parser.getText();
        } else if (kind == JsonToken.VALUE_NUMBER_FLOAT) {
            numbers[index] = Double.doubleToRawLongBits(parser.getDoubleValue());
        } else if (kind == JsonToken.START_ARRAY && field == Field.FRAMES) {
            list = readTexts(parser);
        } else {
            parser.skipChildren();
        }
    }

    private static List<String> readTexts(JsonParser parser) throws IOException {
        List<String> values = new ArrayList<>();
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            if (token == JsonToken.VALUE_STRING) {
                values.add(parser.getText());
            } else {
                parser.skipChildren();
            }
        }
        return List.copyOf(values);
    }

    private boolean has(Field field) {
        return setInLine[field.ordinal()] == current;
    }

    private static void check(boolean condition) {
        if (!condition) {
            throw new Damaged();
        }
    }

    long number(Field field) {
        return has(field) ? required(field) : 0;
    }

    long required(Field field) {
        check(has(field));
        long value = numbers[field.ordinal()];
        if (kinds[field.ordinal()] != JsonToken.VALUE_NUMBER_INT) {
            // Tools that keep all numbers as doubles, such as jq, write large ones as 1e+17.
            check(kinds[field.ordinal()] == JsonToken.VALUE_NUMBER_FLOAT);
            value = Math.round(Double.longBitsToDouble(value));
        }
        // A timeout can be Long.MAX_VALUE, and is never added to anything.
        check((-LARGEST < value && value < LARGEST) || field == Field.TIMEOUT);
        return value;
    }

    long amount(Field field) {
        long value = number(field);
        check(value >= 0);
        return value;
    }

    long amountOrUnknown(Field field) {
        return has(field) ? amount(field) : TraceRecord.UNKNOWN;
    }

    int integer(Field field) {
        return has(field) ? requiredInt(field) : 0;
    }

    int requiredInt(Field field) {
        long value = required(field);
        check(value == (int) value);
        return (int) value;
    }

    double share(Field field) {
        if (!has(field)) {
            return TraceRecord.UNKNOWN;
        }
        boolean fraction = kinds[field.ordinal()] == JsonToken.VALUE_NUMBER_FLOAT;
        double value = fraction ? Double.longBitsToDouble(numbers[field.ordinal()]) : (double) required(field);
        check(value >= 0);
        return Math.min(value, 1);
    }

    boolean flag(Field field) {
        if (!has(field)) {
            return false;
        }
        check(kinds[field.ordinal()].isBoolean());
        return kinds[field.ordinal()] == JsonToken.VALUE_TRUE;
    }

    @Nullable
    String text(Field field) {
        return has(field) ? requiredText(field) : null;
    }

    String textOrEmpty(Field field) {
        return has(field) ? requiredText(field) : "";
    }

    String requiredText(Field field) {
        check(has(field) && kinds[field.ordinal()] == JsonToken.VALUE_STRING);
        return texts[field.ordinal()];
    }

    List<String> texts(Field field) {
        check(has(field) && kinds[field.ordinal()] == JsonToken.START_ARRAY);
        return list;
    }

    @Nullable
    Reason reason() {
        return switch (textOrEmpty(Field.REASON)) {
            case "full" -> Reason.FULL;
            case "empty" -> Reason.EMPTY;
            case "lock" -> Reason.LOCK;
            case "delay" -> Reason.DELAY;
            default -> null;
        };
    }

    Reason requiredReason() {
        Reason reason = reason();
        if (reason == null) {
            throw new Damaged();
        }
        return reason;
    }
}
