package dev.qtrace.viewer.trace.fields;

import static java.lang.annotation.RetentionPolicy.RUNTIME;

import java.lang.annotation.Retention;
import java.lang.reflect.RecordComponent;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How one component of a record is read from a line. It has the component's name, and a value of another type damages
 * the line. One that the line leaves out is 0, false or null. The annotations say where a component differs from that.
 */
public final class Field {
    /** Stands for a missing figure where 0 has a meaning of its own. */
    public static final int UNKNOWN = -1;

    /** About 73 years in nanoseconds. Below it, the sum of a start and a duration cannot overflow. */
    private static final long LARGEST = 1L << 61;

    /** The field's name in a trace, where the component has another. */
    @Retention(RUNTIME)
    public @interface Named {
        String value();
    }

    /** A line without it is damaged. */
    @Retention(RUNTIME)
    public @interface Required {}

    /** A count or a duration: a line in which it is negative is damaged. */
    @Retention(RUNTIME)
    public @interface Amount {}

    /** Left out, a number is {@link #UNKNOWN} and a text is empty. */
    @Retention(RUNTIME)
    public @interface OrUnknown {}

    final String key;
    final int position;
    final Class<?> type;

    final @Nullable Object absent;
    private final boolean amount;
    private final boolean unbounded;
    private final Map<Object, Object> constants = new HashMap<>();

    Field(RecordComponent component, int position) {
        this.position = position;
        Named renamed = component.getAnnotation(Named.class);
        key = (renamed == null ? component.getName() : renamed.value()).intern();
        type = component.getType();

        amount = component.isAnnotationPresent(Amount.class);
        // A timeout can be Long.MAX_VALUE, and is never added to anything.
        unbounded = key.equals("timeout");
        absent = component.isAnnotationPresent(OrUnknown.class)
                ? (type == String.class ? "" : UNKNOWN)
                : type == boolean.class ? (Object) false : type.isPrimitive() ? 0 : null;
        if (type.isEnum()) {
            for (Object constant : type.getEnumConstants()) {
                constants.put(constant.toString().toLowerCase(Locale.ROOT), constant);
            }
        }
    }

    /** The component's value for what the line gives. Null for a word that is none of an enum's. */
    @Nullable
    Object converted(Object given) {
        if (type == long.class || type == int.class) {
            long number = unbounded ? whole(given) : bounded(given);
            Line.check((number >= 0 || !amount) && (type == long.class || number == (int) number));
            // Most of what a trace holds is such a number, and is not boxed a second time.
            return type == int.class ? (Object) (int) number : given instanceof Long ? given : (Object) number;
        }
        if (type == double.class) {
            double share = given instanceof Double fraction ? fraction : (double) bounded(given);
            Line.check(share >= 0);
            return Math.min(share, 1);
        }
        Line.check(
                type == boolean.class
                        ? given instanceof Boolean
                        : type == List.class ? given instanceof List : given instanceof String);
        return constants.isEmpty() ? given : constants.get(given);
    }

    static long bounded(@Nullable Object given) {
        long number = whole(given);
        Line.check(-LARGEST < number && number < LARGEST);
        return number;
    }

    private static long whole(@Nullable Object given) {
        // Tools that keep all numbers as doubles, such as jq, write large ones as 1e+17.
        if (given instanceof Double fraction) {
            return Math.round(fraction);
        }
        if (given instanceof Long number) {
            return number;
        }
        throw new Line.Damaged();
    }
}
