package dev.qtrace.agent.probe.jvm;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Reads private fields by offset. The one subclass is generated at start-up, because it must name the JVM's own
 * {@code Unsafe}, which differs between Java 8 and later versions and is not visible to the compiler.
 */
public abstract class Fields {
    public static final String GENERATED_NAME = "dev.qtrace.agent.probe.jvm.UnsafeFields";
    public static final long ABSENT = -1;
    public static final Fields ACCESS = instantiate();

    /** The feature version: 8, 11, 17 and so on. */
    public static final int JAVA = Integer.parseInt(
            System.getProperty("java.specification.version", "8").replace("1.", ""));

    /** The offset of a field that {@code owner} declares. The caller answers for its type. */
    public static long find(Class<?> owner, String name) {
        try {
            return ACCESS.offset(owner, name);
        } catch (NoSuchFieldException | InternalError | IllegalArgumentException absent) {
            return ABSENT;
        }
    }

    /** The same for a JDK class that may not exist in this version. */
    public static long find(String bootClass, String name) {
        Class<?> owner = bootClass(bootClass);
        return owner == null ? ABSENT : find(owner, name);
    }

    /** The offset of a static field within its class's object. */
    static long findStatic(Class<?> owner, String name) {
        try {
            return ACCESS.staticOffset(owner.getDeclaredField(name));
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
        return target == null || offset == ABSENT ? null : ACCESS.getObject(target, offset);
    }

    protected abstract long offset(Class<?> owner, String name) throws NoSuchFieldException;

    protected abstract long staticOffset(Field field);

    public abstract int getInt(Object target, long offset);

    public abstract long getLong(Object target, long offset);

    protected abstract @Nullable Object getObject(Object target, long offset);

    private static Fields instantiate() {
        try {
            return Class.forName(GENERATED_NAME)
                    .asSubclass(Fields.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("no access to fields", e);
        }
    }
}
