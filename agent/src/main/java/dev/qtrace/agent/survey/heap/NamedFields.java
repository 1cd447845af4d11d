package dev.qtrace.agent.survey.heap;

import java.lang.instrument.Instrumentation;
import java.util.HashMap;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Reads a library's fields by their names. It loads no class and takes no lock, and the JVM itself tells each field's type. */
public final class NamedFields {
    private final Instrumentation instrumentation;
    private final Map<Class<?>, Map<String, Slot>> byClass = new WeakHashMap<>();

    public NamedFields(Instrumentation instrumentation) {
        this.instrumentation = instrumentation;
    }

    /** Follows a path of fields. Null if one is missing or null. An int or a long comes as a {@code Long}. */
    public @Nullable Object get(@Nullable Object start, String... path) {
        Object value = start;
        for (int index = 0; index < path.length && value != null; index++) {
            Slot slot = slotsOf(value).get(path[index]);
            value = slot == null ? null : slot.in(value);
        }
        return value;
    }

    /** -1 if there is no number there. */
    public long number(@Nullable Object start, String... path) {
        Object value = get(start, path);
        return value instanceof Long ? (Long) value : -1;
    }

    /** A subclass's field hides its superclass's. Newer Kotlin compilers add a suffix to the name of an atomic field. */
    private Map<String, Slot> slotsOf(Object object) {
        Map<String, Slot> slots = byClass.get(object.getClass());
        if (slots == null) {
            slots = new HashMap<>();
            byClass.put(object.getClass(), slots);
            try {
                Class<?> type = object.getClass().isArray() ? null : object.getClass();
                for (Slot slot : new Layouts(instrumentation).all(type, instrumentation.getObjectSize(object))) {
                    slots.put(slot.name.replace("$volatile", ""), slot);
                }
            } catch (ReflectiveOperationException unknownJvm) {
                // Every field then counts as missing, which its reader reports.
            }
        }
        return slots;
    }
}
