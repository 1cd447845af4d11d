package dev.qtrace.junit.access;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.AccessibleObject;
import org.jspecify.annotations.Nullable;

/** Internal. An agent that only keeps the JVM's {@link Instrumentation}. It names nothing outside the JDK. */
public final class Access {
    private static volatile @Nullable Instrumentation instrumentation;

    private Access() {}

    public static void premain(@Nullable String options, Instrumentation given) {
        instrumentation = given;
    }

    public static void agentmain(@Nullable String options, Instrumentation given) {
        instrumentation = given;
    }

    public static @Nullable Instrumentation instrumentation() {
        return instrumentation;
    }

    /** Works in the copy of this class whose module the JDK's packages were opened to. */
    public static void open(AccessibleObject member) {
        member.setAccessible(true);
    }
}
