package dev.qtrace.programs.tracing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.Locale;

/**
 * An agent that, loaded after qtrace's, sees the bytes that the JVM is about to install. Each time, it prints whether
 * a JDK class refers to qtrace.
 */
public final class ClassSpy implements ClassFileTransformer {
    private ClassSpy() {}

    public static void agentmain(String options, Instrumentation instrumentation) throws UnmodifiableClassException {
        ClassSpy spy = new ClassSpy();

        instrumentation.addTransformer(spy, true);
        instrumentation.retransformClasses(Arrays.stream(instrumentation.getAllLoadedClasses())
                .filter(type -> isWatched(type.getName()) && instrumentation.isModifiableClass(type))
                .toArray(Class<?>[]::new));
    }

    private static boolean isWatched(String name) {
        return (name.startsWith("java.util.concurrent.")
                        || name.matches("java\\.(lang\\.Thread|util\\.(ArrayDeque|LinkedList|PriorityQueue))"))
                && !name.contains("$$Lambda")
                && !name.toLowerCase(Locale.ROOT).contains("qtrace");
    }

    private static boolean refersToQtrace(byte[] bytes) {
        return new String(bytes, ISO_8859_1).toLowerCase(Locale.ROOT).contains("qtrace");
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
        if (redefined != null && isWatched(redefined.getName())) {
            Console.print("instrumented." + redefined.getName(), refersToQtrace(bytes));
        }
        return null;
    }
}
