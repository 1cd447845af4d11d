package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.control.Items;
import java.lang.instrument.Instrumentation;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** The layouts of the classes that one survey meets. It keeps none of them alive: a class holds its static fields. */
final class Layouts {
    final FieldTable table;
    private final Instrumentation instrumentation;
    private final Map<Class<?>, Layout> layouts = new WeakHashMap<>();
    private final Map<Class<?>, List<Slot>> withInherited = new WeakHashMap<>();

    /** The classes of the monitors that are looked for. */
    final Set<String> monitorClasses = new HashSet<>();

    /** Throws on a JVM whose fields cannot be listed. */
    Layouts(Instrumentation instrumentation) throws ReflectiveOperationException {
        table = FieldTable.of(instrumentation);
        this.instrumentation = instrumentation;
    }

    Layout of(Object object) {
        Class<?> type = object.getClass();
        Layout layout = layouts.get(type);
        if (layout == null) {
            layout = new Layout(object);
            layout.mayBeMonitor = monitorClasses.contains(type.getName());
            layouts.put(type, layout);
        }
        return layout;
    }

    /** The fields to follow from an object that is no array. */
    Slot[] slots(Object object) throws ReflectiveOperationException {
        Layout layout = of(object);
        if (layout.slots == null) {
            List<Slot> slots = all(object.getClass(), instrumentation.getObjectSize(object));
            layout.slots = Items.filter(slots, slot -> isFollowed(slot)).toArray(new Slot[0]);
        }
        return layout.slots;
    }

    List<Slot> all(@Nullable Class<?> type, long size) throws ReflectiveOperationException {
        if (type == null || type == Object.class) {
            return Collections.emptyList();
        }
        List<Slot> slots = withInherited.get(type);
        if (slots == null) {
            slots = new ArrayList<>(all(type.getSuperclass(), size));
            slots.addAll(table.declared(type, size, slots));
            withInherited.put(type, slots);
        }
        return slots;
    }

    /** Reading a weak reference would keep its object alive, and a throwable's backtrace is the JVM's. */
    private static boolean isFollowed(Slot slot) {
        return slot.holdsReference()
                && !slot.isOf(Reference.class)
                && !slot.isOf(Throwable.class)
                && !slot.isOf(ClassLoader.class)
                && !(slot.isOf(Thread.class) && slot.name.equals("parkBlocker"));
    }
}
