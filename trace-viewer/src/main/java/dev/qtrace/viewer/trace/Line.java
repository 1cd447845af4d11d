package dev.qtrace.viewer.trace;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The known fields of one line, in any order. One instance is filled again for each line. */
@SuppressWarnings("EnumOrdinal") // Arrays by field, where an EnumMap would box every number.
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

    // What a field holds. Bytes rather than an enum, because a line is cleared millions of times a second.
    private static final byte ABSENT = 0;
    private static final byte NUMBER = 1;
    private static final byte FRACTION = 2;
    private static final byte TEXT = 3;
    private static final byte FLAG = 4;
    private static final byte TEXTS = 5;
    private static final byte UNUSABLE = 6;

    private final Path file;
    private final byte[] kinds = new byte[FIELDS];
    private final long[] numbers = new long[FIELDS];
    private final String[] texts = new String[FIELDS];
    private List<String> frames = List.of();

    Line(Path file) {
        this.file = file;
    }

    void clear() {
        Arrays.fill(kinds, ABSENT);
    }

    void setNumber(@Nullable Field field, long value) {
        set(field, NUMBER, value);
    }

    void setFraction(@Nullable Field field, double value) {
        set(field, FRACTION, Double.doubleToRawLongBits(value));
    }

    void setFlag(@Nullable Field field, boolean value) {
        set(field, FLAG, value ? 1 : 0);
    }

    void setText(@Nullable Field field, String value) {
        if (field != null) {
            kinds[field.ordinal()] = TEXT;
            texts[field.ordinal()] = value;
        }
    }

    void setTexts(@Nullable Field field, List<String> values) {
        set(field, TEXTS, 0);
        if (field == Field.FRAMES) {
            frames = List.copyOf(values);
        }
    }

    void setUnusable(@Nullable Field field) {
        set(field, UNUSABLE, 0);
    }

    /** A null field is one that this version does not know. */
    private void set(@Nullable Field field, byte kind, long value) {
        if (field != null) {
            kinds[field.ordinal()] = kind;
            numbers[field.ordinal()] = value;
        }
    }

    /** Null for a type that this version does not know. */
    @Nullable
    TraceRecord toRecord() {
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

    private boolean has(Field field) {
        return kinds[field.ordinal()] != ABSENT;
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
        long value = numbers[field.ordinal()];
        if (kinds[field.ordinal()] != NUMBER) {
            // Tools that keep all numbers as doubles, such as jq, write large ones as 1e+17.
            check(kinds[field.ordinal()] == FRACTION);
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
        boolean fraction = kinds[field.ordinal()] == FRACTION;
        double value = fraction ? Double.longBitsToDouble(numbers[field.ordinal()]) : (double) required(field);
        check(value >= 0);
        return Math.min(value, 1);
    }

    boolean flag(Field field) {
        if (!has(field)) {
            return false;
        }
        check(kinds[field.ordinal()] == FLAG);
        return numbers[field.ordinal()] != 0;
    }

    @Nullable
    String text(Field field) {
        return has(field) ? requiredText(field) : null;
    }

    String textOrEmpty(Field field) {
        return has(field) ? requiredText(field) : "";
    }

    String requiredText(Field field) {
        check(kinds[field.ordinal()] == TEXT);
        return texts[field.ordinal()];
    }

    List<String> frames() {
        check(kinds[Field.FRAMES.ordinal()] == TEXTS);
        return frames;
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
