package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.Fields;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Asks the JVM which fields a class declares: those with references, and those of instances with an int or a long. Reflection would load every field's type, and a class file can
 * differ from the class that runs, which would have the walk read a number as a reference. The natives behind method
 * handles give a field's name, descriptor and offset as the JVM has them, for hidden classes too, and load nothing.
 *
 * <p>Up to Java 20 one of them lists a class's fields. Later versions only describe the field at a given offset, so
 * each offset is tried. Either way the table is first held against a class whose fields are known.
 */
final class FieldTable {
    private static final int IS_FIELD = 0x40000;
    private static final byte GET_FIELD = 1;
    private static final int FIRST_OFFSET = 8;
    private static final int STEP = 4;
    private static final int LARGEST_OBJECT = 1 << 14;
    private static volatile @Nullable FieldTable shared;

    private final Class<?> member = Class.forName("java.lang.invoke.MemberName");
    private final Class<?> natives = Class.forName("java.lang.invoke.MethodHandleNatives");
    private final Constructor<?> blank = open(member.getDeclaredConstructor());
    private final Field declarer = open(member.getDeclaredField("clazz"));
    private final Field name = open(member.getDeclaredField("name"));
    private final Field type = open(member.getDeclaredField("type"));
    private final Field flags = open(member.getDeclaredField("flags"));
    private final Method expand = open(natives.getDeclaredMethod("expand", member));
    private final Method instanceOffset = open(natives.getDeclaredMethod("objectFieldOffset", member));
    private final Method staticOffset = open(natives.getDeclaredMethod("staticFieldOffset", member));
    private final @Nullable Method list = findList();
    private final @Nullable Prober prober;

    /** 4 with compressed references, else 8. */
    final int referenceSize = (int) Math.abs(Fields.find(Known.class, "second") - Fields.find(Known.class, "first"));

    /** Throws on a JVM that does not answer as HotSpot does. Two threads may each make one. */
    static FieldTable of(Instrumentation instrumentation) throws ReflectiveOperationException {
        FieldTable table = shared != null ? shared : new FieldTable(instrumentation);
        shared = table;
        return table;
    }

    private FieldTable(Instrumentation instrumentation) throws ReflectiveOperationException {
        prober = list == null ? new Prober(instrumentation) : null;
        Known known = new Known();
        List<Slot> slots = declared(Known.class, instrumentation.getObjectSize(known), Collections.emptyList());
        slots.addAll(statics(Known.class));
        Set<String> names = new HashSet<>();
        for (Slot slot : slots) {
            Field field = Known.class.getDeclaredField(slot.name);
            boolean agrees = slot.isStatic == Modifier.isStatic(field.getModifiers())
                    && slot.offset > 0
                    && slot.offset < LARGEST_OBJECT
                    && (slot.isStatic || slot.offset == Fields.find(Known.class, slot.name));
            if (agrees
                    && (slot.holdsReference()
                            ? slot.in(slot.isStatic ? Known.class : known) == field.get(known)
                            : field.getType() == int.class)) {
                names.add(slot.name);
            }
        }
        int expected = findsStatics() ? 4 : 3;
        if (slots.size() != expected || names.size() != expected) {
            throw new NoSuchFieldException("MethodHandleNatives.expand describes fields in an unknown way");
        }
    }

    /** The instance fields that a class itself declares. {@code size} is that of any instance, a subclass's too. */
    List<Slot> declared(Class<?> owner, long size, List<Slot> inherited) throws ReflectiveOperationException {
        return prober != null ? prober.declared(owner, size, inherited) : listed(owner, false);
    }

    boolean findsStatics() {
        return prober == null || prober.staticCountField != Fields.ABSENT;
    }

    List<Slot> statics(Class<?> owner) throws ReflectiveOperationException {
        // The JVM would take an array's class for one that has fields.
        if (owner.isArray() || owner.isPrimitive() || !findsStatics()) {
            return new ArrayList<>();
        }
        return prober != null ? prober.statics(owner) : listed(owner, true);
    }

    private List<Slot> listed(Class<?> owner, boolean statics) throws ReflectiveOperationException {
        List<Slot> slots = new ArrayList<>();
        Method lister = Objects.requireNonNull(list);
        int more = 1;
        for (int skip = 0; more > 0; ) {
            Object[] members = (Object[]) Array.newInstance(member, skip == 0 ? 8 : Math.min(more, 1024));
            for (int index = 0; index < members.length; index++) {
                members[index] = blank.newInstance();
            }
            int count = (Integer) lister.invoke(null, owner, null, null, IS_FIELD, null, skip, members);
            for (int index = 0; index < Math.min(count, members.length); index++) {
                Object field = members[index];
                if (Modifier.isStatic(flags.getInt(field)) == statics && declarer.get(field) == owner) {
                    expand.invoke(null, field);
                    long offset = (Long) (statics ? staticOffset : instanceOffset).invoke(null, field);
                    add(slots, owner, field, offset, statics);
                }
            }
            skip += members.length;
            more = count - members.length;
        }
        return slots;
    }

    /** The JVM gives a class for a primitive type and a few of its own. For any other it gives the descriptor, or on Java 8 nothing. */
    private void add(List<Slot> slots, Class<?> owner, Object field, long offset, boolean isStatic)
            throws IllegalAccessException {
        Object fieldType = type.get(field);
        String descriptor = fieldType instanceof Class
                ? Type.getDescriptor((Class<?>) fieldType)
                : Objects.toString(fieldType, "L;");
        if ((isStatic ? "L[" : "L[IJ").indexOf(descriptor.charAt(0)) >= 0) {
            slots.add(new Slot(owner, (String) name.get(field), descriptor, offset, isStatic));
        }
    }

    private @Nullable Method findList() {
        Method list = Items.find(
                natives.getDeclaredMethods(), method -> method.getName().equals("getMembers"));
        return list == null ? null : open(list);
    }

    private static <T extends AccessibleObject> T open(T member) {
        member.setAccessible(true);
        return member;
    }

    /** Describes the field at an offset, which it writes into a hidden field of a member name of its own. */
    private final class Prober {
        private final Object unsafe;
        private final Method putLong;
        private final long offsetField;
        private final long firstStatic;

        /** The hidden field of a class's object that tells the collector how many static references follow. */
        final long staticCountField;

        Prober(Instrumentation instrumentation) throws ReflectiveOperationException {
            Class<?> unsafeClass = Class.forName("jdk.internal.misc.Unsafe");
            unsafe = unsafeClass.getMethod("getUnsafe").invoke(null);
            putLong = unsafeClass.getMethod("putLong", Object.class, long.class, long.class);
            Constructor<?> ofField = open(member.getDeclaredConstructor(Field.class));
            Object first = ofField.newInstance(Known.class.getDeclaredField("first"));
            Object second = ofField.newInstance(Known.class.getDeclaredField("second"));
            long found = Fields.ABSENT;
            for (long offset = FIRST_OFFSET; offset < instrumentation.getObjectSize(first); offset += Long.BYTES) {
                if (Fields.getLong(first, offset) == Fields.find(Known.class, "first")
                        && Fields.getLong(second, offset) == Fields.find(Known.class, "second")) {
                    found = offset;
                }
            }
            if (found == Fields.ABSENT) {
                throw new NoSuchFieldException("MemberName keeps a field's offset in an unknown place");
            }
            offsetField = found;
            firstStatic = (Long) staticOffset.invoke(null, ofField.newInstance(Known.class.getDeclaredField("SHARED")));
            staticCountField = findStaticCount();
        }

        private long findStaticCount() {
            for (long offset = FIRST_OFFSET; offset < firstStatic; offset += STEP) {
                if (Fields.getInt(Known.class, offset) == 1
                        && Fields.getInt(ThreeStatics.class, offset) == 3
                        && Fields.getInt(Object.class, offset) == 0) {
                    return offset;
                }
            }
            return Fields.ABSENT;
        }

        List<Slot> declared(Class<?> owner, long size, List<Slot> inherited) throws ReflectiveOperationException {
            Set<Long> taken = new HashSet<>();
            for (Slot slot : inherited) {
                taken.add(slot.offset);
            }
            List<Slot> slots = new ArrayList<>();
            for (long offset = FIRST_OFFSET; offset < Math.min(size, LARGEST_OBJECT); offset += STEP) {
                if (!taken.contains(offset)) {
                    addAt(slots, owner, offset, false);
                }
            }
            return slots;
        }

        /** A class's static references lie side by side, from the same offset in every class. */
        List<Slot> statics(Class<?> owner) throws ReflectiveOperationException {
            List<Slot> slots = new ArrayList<>();
            for (int index = 0; index < Fields.getInt(owner, staticCountField); index++) {
                addAt(slots, owner, firstStatic + (long) index * referenceSize, true);
            }
            return slots;
        }

        /** Adds nothing if no field begins there. */
        private void addAt(List<Slot> slots, Class<?> owner, long offset, boolean isStatic)
                throws ReflectiveOperationException {
            Object field = blank.newInstance();
            declarer.set(field, owner);
            flags.setInt(field, IS_FIELD | (isStatic ? Modifier.STATIC : 0) | GET_FIELD << 24);
            putLong.invoke(unsafe, field, offsetField, offset);
            try {
                expand.invoke(null, field);
                add(slots, owner, field, offset, isStatic);
            } catch (InvocationTargetException thrown) {
                if (thrown.getCause() instanceof OutOfMemoryError) {
                    throw (OutOfMemoryError) thrown.getCause();
                }
            }
        }
    }

    /** Fields of each kind, to test the table on. */
    static final class Known {
        static final Object SHARED = new Object();
        static long sharedNumber = 1;
        int number = 1;
        final Object first = new Object();
        final Known[] second = {};
    }

    /** With {@link Known}, it shows where the JVM keeps a class's count of static references. */
    static final class ThreeStatics {
        static final Object FIRST = new Object();
        static final Object SECOND = new Object();
        static final Object THIRD = new Object();

        private ThreeStatics() {}
    }
}
