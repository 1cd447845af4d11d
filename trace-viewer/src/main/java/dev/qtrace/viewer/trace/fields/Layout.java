package dev.qtrace.viewer.trace.fields;

import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes one type of record from a line. Most lines leave most fields out, so it begins with the values that stand for
 * none, and visits only the fields that are given. A component that is itself a record is made from the same line.
 */
final class Layout {
    private final Map<String, Field> byKey = new HashMap<>();
    private final List<Field> required = new ArrayList<>();
    private final List<Field> nested = new ArrayList<>();
    private final @Nullable Object[] absent;
    private final Constructor<?> constructor;

    Layout(Class<?> type) {
        RecordComponent[] components = type.getRecordComponents();
        absent = new Object[components.length];
        for (int position = 0; position < components.length; position++) {
            Field field = new Field(components[position], position);
            if (field.type.isRecord()) {
                nested.add(field);
                continue;
            }
            byKey.put(field.key, field);
            if (components[position].isAnnotationPresent(Field.Required.class)) {
                required.add(field);
            } else {
                absent[position] = field.absent;
            }
        }
        constructor = type.getConstructors()[0];
        // Spares each call a check of its caller.
        constructor.setAccessible(true);
    }

    Object read(Line line) {
        // Before it is fully compiled, clone would call into the JVM.
        @Nullable Object[] arguments = Arrays.copyOf(absent, absent.length);
        for (int index = 0; index < line.keys.size(); index++) {
            Field field = byKey.get(line.keys.get(index));
            if (field != null) {
                arguments[field.position] = field.converted(line.values.get(index));
            }
        }
        for (Field field : required) {
            Line.check(arguments[field.position] != null);
        }
        for (Field field : nested) {
            arguments[field.position] = line.as(field.type);
        }
        try {
            return constructor.newInstance(arguments);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot call " + constructor, e);
        }
    }
}
