package dev.qtrace.agent.probe.jvm;

import org.jspecify.annotations.Nullable;

/**
 * Reads private fields by offset. The one subclass is generated at start-up, because it must name the JVM's own
 * {@code Unsafe}, which differs between Java 8 and later versions and is not visible to the compiler.
 */
public abstract class Fields {
    public static final String GENERATED_NAME = "dev.qtrace.agent.probe.jvm.UnsafeFields";
    public static final long ABSENT = -1;
    public static final Fields ACCESS = instantiate();

    /** The offset of a field that {@code owner} declares. The caller answers for its type. */
    public static long find(Class<?> owner, String name) {
        try {
            return ACCESS.offset(owner, name);
        } catch (NoSuchFieldException | InternalError absent) {
            return ABSENT;
        }
    }

    /** The same for a JDK class that may not exist in this version. */
    public static long find(String bootClass, String name) {
        try {
            return find(Class.forName(bootClass, false, null), name);
        } catch (ClassNotFoundException absent) {
            return ABSENT;
        }
    }

    /** A reference field's value, or null if the object or the field is missing. */
    public static @Nullable Object follow(@Nullable Object target, long offset) {
        return target == null || offset == ABSENT ? null : ACCESS.getObject(target, offset);
    }

    protected abstract long offset(Class<?> owner, String name) throws NoSuchFieldException;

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
