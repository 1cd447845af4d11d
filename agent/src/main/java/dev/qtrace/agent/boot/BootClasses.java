package dev.qtrace.agent.boot;

import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * Defines the probes in the boot loader, where the JDK's queues can see them.
 *
 * <p>It uses the JVM's own {@code Unsafe}. Appending to the boot class path makes the JVM print a warning about class
 * sharing, and {@code Boot-Class-Path} in the manifest fails silently when the jar is renamed. From Java 9 on, the JDK's
 * internals are opened to the agent's classes alone, not to the class path.
 */
final class BootClasses {
    private static final String PROBES = "dev/qtrace/agent/probe/";
    private static final String INTERNALS = "jdk.internal.misc";

    private final Instrumentation instrumentation;

    private final Object unsafe;
    private final Method defineClass;
    private final Map<String, byte[]> undefined = new HashMap<>();
    private final List<Class<?>> defined = new ArrayList<>();

    BootClasses(Instrumentation instrumentation) throws ReflectiveOperationException {
        this.instrumentation = instrumentation;
        Class<?> type = Class.forName(StandIns.UNSAFE.replace('/', '.'));
        if (StandIns.HAS_MODULES) {
            openInternalsTo(BootClasses.class);
            unsafe = type.getMethod("getUnsafe").invoke(null);
        } else {
            Field instance = type.getDeclaredField("theUnsafe");
            instance.setAccessible(true);
            unsafe = instance.get(null);
        }
        defineClass = type.getMethod(
                "defineClass",
                String.class,
                byte[].class,
                int.class,
                int.class,
                ClassLoader.class,
                ProtectionDomain.class);
    }

    /** Initialises them too, so that no probe ever does. */
    void defineProbes(JarFile jar) throws ReflectiveOperationException {
        for (String name : PrivateLoader.classesIn(jar, PROBES)) {
            undefined.put(name, PrivateLoader.read(jar, name));
        }

        for (String name : new ArrayList<>(undefined.keySet())) {
            define(name);
        }
        if (StandIns.HAS_MODULES) {
            share(Object.class, INTERNALS, null, defined.get(0));
        }

        for (Class<?> type : defined) {
            Class.forName(type.getName(), true, null);
        }
    }

    private void define(String name) throws ReflectiveOperationException {
        byte[] bytes = undefined.remove(name);
        if (bytes != null) {
            define(new ClassReader(bytes).getSuperName());
            bytes = StandIns.replace(name, bytes);
            Object type = defineClass.invoke(unsafe, name.replace('/', '.'), bytes, 0, bytes.length, null, null);
            // Its only user initialises that class, and does without it if the verifier objects.
            if (!name.equals(PROBES + "jvm/NonVirtual")) {
                defined.add((Class<?>) type);
            }
        }
    }

    /** Opens what the agent uses to the private loader of one of its classes. */
    void openInternalsTo(Class<?> member) throws ReflectiveOperationException {
        if (StandIns.HAS_MODULES) {
            share(Object.class, INTERNALS, "java.lang", member);
            shareIfPresent("sun.management.ManagementFactoryHelper", false, member);
            shareIfPresent("jdk.internal.vm.ThreadSnapshot", true, member);
            // For the survey, which lists fields through the natives behind method handles.
            share(Object.class, "java.lang.invoke", "java.lang.invoke", member);
        }
    }

    /** Shares the package of a class that some versions and runtimes lack. */
    private void shareIfPresent(String className, boolean opened, Class<?> member) throws ReflectiveOperationException {
        Class<?> type;
        try {
            type = Class.forName(className, false, null);
        } catch (ClassNotFoundException absent) {
            return;
        }
        String home = className.substring(0, className.lastIndexOf('.'));
        share(type, home, opened ? home : null, member);
    }

    /** Shares packages of one class's module with another's. Through reflection, since this is compiled for Java 8. */
    private void share(Class<?> owner, String exported, @Nullable String opened, Class<?> member)
            throws ReflectiveOperationException {
        Method moduleOf = Class.class.getMethod("getModule");
        Set<Object> module = Collections.singleton(moduleOf.invoke(member));
        Map<String, Set<Object>> opens =
                opened == null ? Collections.emptyMap() : Collections.singletonMap(opened, module);
        Instrumentation.class
                .getMethod(
                        "redefineModule",
                        moduleOf.getReturnType(),
                        Set.class,
                        Map.class,
                        Map.class,
                        Set.class,
                        Map.class)
                .invoke(
                        instrumentation,
                        moduleOf.invoke(owner),
                        Collections.emptySet(),
                        Collections.singletonMap(exported, module),
                        opens,
                        Collections.emptySet(),
                        Collections.emptyMap());
    }
}
