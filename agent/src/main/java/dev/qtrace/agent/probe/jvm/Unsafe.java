package dev.qtrace.agent.probe.jvm;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the JVM's own {@code Unsafe}, which the compiler cannot see. It is never called: when the probes are defined,
 * {@link Fields} gets the real class's name in place of this one's.
 */
final class Unsafe {
    static native Unsafe getUnsafe();

    /** From Java 9 on. It needs no reflection, and so loads no class. */
    native long objectFieldOffset(Class<?> owner, String name);

    native long objectFieldOffset(Field field);

    native long staticFieldOffset(Field field);

    native int getInt(Object target, long offset);

    native long getLong(Object target, long offset);

    /** Up to Java 11 its name is {@code getObject}. */
    native @Nullable Object getReference(Object target, long offset);
}
