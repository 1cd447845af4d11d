package dev.qtrace.agent.probe.jvm;

import org.jspecify.annotations.Nullable;

/** Reads private fields by offset. */
public final class Fields {
    public static final long ABSENT = -1;

    /** The feature version: 8, 11, 17 and so on. */
    public static final int JAVA = Integer.parseInt(
            System.getProperty("java.specification.version", "8").replace("1.", ""));

    private static final Unsafe UNSAFE = Unsafe.getUnsafe();

    private Fields() {}

    /** The offset of a field that {@code owner} declares. The caller answers for its type. */
    public static long find(Class<?> owner, String name) {
        try {
            return JAVA == 8
                    ? UNSAFE.objectFieldOffset(owner.getDeclaredField(name))
                    : UNSAFE.objectFieldOffset(owner, name);
        } catch (NoSuchFieldException | InternalError | IllegalArgumentException absent) {
            return ABSENT;
        }
    }

    /** The same for a JDK class that may not exist in this version. */
    public static long find(String bootClass, String name) {
        Class<?> owner = bootClass(bootClass);
        return owner == null ? ABSENT : find(owner, name);
    }

    /** The object's class or superclass with that name, for a library that the agent knows only by name. */
    public static @Nullable Class<?> ancestor(@Nullable Object target, String className) {
        Class<?> type = target == null ? null : target.getClass();
        while (type != null && !type.getName().equals(className)) {
            type = type.getSuperclass();
        }
        return type;
    }

    /** The offset of a field in that class. */
    public static long findIn(@Nullable Object target, String className, String name) {
        Class<?> owner = ancestor(target, className);
        return owner == null ? ABSENT : find(owner, name);
    }

    /** The offset of a static field within its class's object. */
    public static long findStatic(Class<?> owner, String name) {
        try {
            return UNSAFE.staticFieldOffset(owner.getDeclaredField(name));
        } catch (NoSuchFieldException | RuntimeException | LinkageError absent) {
            return ABSENT;
        }
    }

    public static @Nullable Class<?> bootClass(String name) {
        try {
            return Class.forName(name, false, null);
        } catch (ClassNotFoundException absent) {
            return null;
        }
    }

    /** A reference field's value, or null if the object or the field is missing. */
    public static @Nullable Object follow(@Nullable Object target, long offset) {
        return target == null || offset == ABSENT ? null : UNSAFE.getReference(target, offset);
    }

    @Hot
    public static int getInt(Object target, long offset) {
        return UNSAFE.getInt(target, offset);
    }

    @Hot
    public static long getLong(Object target, long offset) {
        return UNSAFE.getLong(target, offset);
    }
}
