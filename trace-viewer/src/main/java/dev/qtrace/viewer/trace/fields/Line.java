package dev.qtrace.viewer.trace.fields;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The known fields of one line, in any order. One instance is filled again for each line. */
@SuppressWarnings("EnumOrdinal") // Arrays by field, where an EnumMap would box every number.
public final class Line {
    /** About 73 years in nanoseconds. Below it, the sum of a start and a duration cannot overflow. */
    private static final long LARGEST = 1L << 61;

    /** Stands for a missing figure where 0 has a meaning of its own. */
    public static final int UNKNOWN = -1;

    private static final int FIELDS = Field.values().length;

    /** The line breaks the format's rules, and is skipped. */
    public static final class Damaged extends RuntimeException {
        private static final long serialVersionUID = 1;

        public Damaged() {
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

    public Line(Path file) {
        this.file = file;
    }

    public Path file() {
        return file;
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

    private boolean has(Field field) {
        return kinds[field.ordinal()] != ABSENT;
    }

    public static void check(boolean condition) {
        if (!condition) {
            throw new Damaged();
        }
    }

    public long number(Field field) {
        return has(field) ? required(field) : 0;
    }

    public long required(Field field) {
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

    public long amount(Field field) {
        long value = number(field);
        check(value >= 0);
        return value;
    }

    public long amountOrUnknown(Field field) {
        return has(field) ? amount(field) : UNKNOWN;
    }

    public int integer(Field field) {
        return has(field) ? requiredInt(field) : 0;
    }

    public int requiredInt(Field field) {
        long value = required(field);
        check(value == (int) value);
        return (int) value;
    }

    public double share(Field field) {
        if (!has(field)) {
            return UNKNOWN;
        }
        boolean fraction = kinds[field.ordinal()] == FRACTION;
        double value = fraction ? Double.longBitsToDouble(numbers[field.ordinal()]) : (double) required(field);
        check(value >= 0);
        return Math.min(value, 1);
    }

    public boolean flag(Field field) {
        if (!has(field)) {
            return false;
        }
        check(kinds[field.ordinal()] == FLAG);
        return numbers[field.ordinal()] != 0;
    }

    @Nullable
    public String text(Field field) {
        return has(field) ? requiredText(field) : null;
    }

    public String textOrEmpty(Field field) {
        return has(field) ? requiredText(field) : "";
    }

    public String requiredText(Field field) {
        check(kinds[field.ordinal()] == TEXT);
        return texts[field.ordinal()];
    }

    public List<String> frames() {
        check(kinds[Field.FRAMES.ordinal()] == TEXTS);
        return frames;
    }
}
