package dev.qtrace.viewer.model.window;

import dev.qtrace.viewer.trace.records.TraceRecord;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What any type of record defines, refers to and is about. It goes by the names of the components, which mean the same
 * throughout the format, so that a new type of record needs no code here.
 */
final class Shape {
    static final String THREAD = "thread";
    static final String STACK = "stack";
    static final String BLOCKER = "blocker";

    /** The ids that a record is about, and the kind of each. */
    private static final Map<String, String> SUBJECTS =
            Map.of(THREAD, THREAD, "queue", "queue", BLOCKER, BLOCKER, "on", BLOCKER);

    /** The ids that it only mentions. */
    private static final Map<String, String> MENTIONS = Map.of(
            STACK, STACK, "causeStack", STACK, "owner", THREAD, "holder", THREAD, "within", "queue", "into", BLOCKER);

    private static final Set<String> OF_A_WAIT = Set.of("open", THREAD, "start");

    private static final ClassValue<Shape> SHAPES = new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
            return new Shape(type);
        }
    };

    /** One thread, queue, stack or other thing that has a definition. */
    record Entity(String kind, long number) {}

    /** A wait of any type that has begun. A record with the same thread and start ends it. */
    record Begun(long thread, long start) {}

    private final Class<?> type;
    private final String kind;
    private final Map<String, Method> accessors = new HashMap<>();
    private final Map<Method, String> subjects = new LinkedHashMap<>();
    private final Map<Method, String> mentions = new LinkedHashMap<>();
    private final List<Method> topic = new ArrayList<>();

    private Shape(Class<?> type) {
        this.type = type;
        this.kind = type.getSimpleName().replace("Definition", "").toLowerCase(Locale.ROOT);
        for (RecordComponent component : type.getRecordComponents()) {
            String name = component.getName();
            Method accessor = component.getAccessor();
            accessors.put(name, accessor);
            if (component.getType() == String.class || component.getType().isEnum()) {
                topic.add(accessor);
            } else if (name.equals("id")) {
                subjects.put(accessor, kind);
            } else if (SUBJECTS.containsKey(name)) {
                topic.add(accessor);
                subjects.put(accessor, SUBJECTS.get(name));
            } else if (MENTIONS.containsKey(name)) {
                mentions.put(accessor, MENTIONS.get(name));
            }
        }
    }

    /**
     * Equal for two records of which the later says all that still matters. For a definition it is the {@link Entity}, and
     * for a wait that can be open it is {@link Begun}. For any other record it is the type, the words and the subjects,
     * and none of the times, figures, flags or stacks.
     */
    static Object topicOf(TraceRecord record) {
        Shape shape = SHAPES.get(record.getClass());
        if (shape.accessors.containsKey("id")) {
            return new Entity(shape.kind, number(shape.accessors.get("id"), record));
        }
        if (shape.accessors.keySet().containsAll(OF_A_WAIT)) {
            return new Begun(number(shape.accessors.get(THREAD), record), number(shape.accessors.get("start"), record));
        }
        List<@Nullable Object> topic = new ArrayList<>(shape.topic.size() + 1);
        topic.add(shape.type);
        shape.topic.forEach(accessor -> topic.add(value(accessor, record)));
        return topic;
    }

    static boolean isOpen(TraceRecord record) {
        return value(SHAPES.get(record.getClass()).accessors.get("open"), record) instanceof Boolean open && open;
    }

    /** That of a definition is what it defines. */
    static List<Entity> subjectsOf(TraceRecord record) {
        List<Entity> ids = new ArrayList<>();
        forEach(SHAPES.get(record.getClass()).subjects, record, ids::add);
        return ids;
    }

    /** Its subjects, and what it only mentions. */
    static void forEachReference(TraceRecord record, Consumer<Entity> action) {
        Shape shape = SHAPES.get(record.getClass());
        forEach(shape.subjects, record, action);
        forEach(shape.mentions, record, action);
    }

    static void forEachMention(TraceRecord record, Consumer<Entity> action) {
        forEach(SHAPES.get(record.getClass()).mentions, record, action);
    }

    private static void forEach(Map<Method, String> kinds, TraceRecord record, Consumer<Entity> action) {
        kinds.forEach((accessor, kind) -> {
            long number = number(accessor, record);
            if (number != 0) {
                action.accept(new Entity(kind, number));
            }
        });
    }

    private static long number(@Nullable Method accessor, TraceRecord record) {
        return value(accessor, record) instanceof Number number ? number.longValue() : 0;
    }

    private static @Nullable Object value(@Nullable Method accessor, TraceRecord record) {
        try {
            return accessor == null ? null : accessor.invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("cannot read " + accessor, e);
        }
    }
}
