package dev.qtrace.junit.recording;

import dev.qtrace.junit.access.Access;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.ref.Reference;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what the JDK has no API for: another thread's inherited values, and the list of virtual threads.
 *
 * <p>The JDK's packages are opened to a class loader of our own, so the tests can reach no more than they could.
 */
public final class Internals {
    private final Method open;
    private final Field locals;
    private final Field table;
    private final Field value;

    Internals(Instrumentation instrumentation, Path accessJar) throws IOException, ReflectiveOperationException {
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {accessJar.toUri().toURL()}, null)) {
            Class<?> access = loader.loadClass(Access.class.getName());
            openPackages(instrumentation, access);
            open = access.getMethod("open", AccessibleObject.class);
        }
        locals = opened(Thread.class.getDeclaredField("inheritableThreadLocals"));
        table = opened(locals.getType().getDeclaredField("table"));
        value = opened(table.getType().getComponentType().getDeclaredField("value"));
    }

    private static void openPackages(Instrumentation instrumentation, Class<?> to) throws ReflectiveOperationException {
        Method moduleOf;
        try {
            moduleOf = Class.class.getMethod("getModule");
        } catch (NoSuchMethodException java8) {
            return;
        }
        Map<String, Set<Object>> opens = new HashMap<>();
        opens.put("java.lang", Collections.singleton(moduleOf.invoke(to)));
        opens.put("jdk.internal.vm", Collections.singleton(moduleOf.invoke(to)));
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
                        moduleOf.invoke(Thread.class),
                        Collections.emptySet(),
                        Collections.emptyMap(),
                        opens,
                        Collections.emptySet(),
                        Collections.emptyMap());
    }

    private <T extends AccessibleObject> T opened(T member) throws ReflectiveOperationException {
        open.invoke(null, member);
        return member;
    }

    /** Goes through the table itself: the map's own look-up writes to it, which only its thread may do. */
    public @Nullable Object inherited(InheritableThreadLocal<?> local, Thread thread) {
        try {
            Object map = locals.get(thread);
            Object[] entries = map == null ? null : (Object[]) table.get(map);
            for (Object entry : entries == null ? new Object[0] : entries) {
                if (entry != null && local.equals(((Reference<?>) entry).get())) {
                    return value.get(entry);
                }
            }
            return null;
        } catch (IllegalAccessException e) {
            throw new LinkageError("the fields were opened", e);
        }
    }

    public static List<Thread> platformThreads() {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] threads = new Thread[root.activeCount() * 2 + 16];
        return new ArrayList<>(Arrays.asList(threads).subList(0, root.enumerate(threads)));
    }

    /** None before Java 21, or where the JDK keeps them in another way. */
    public List<Thread> virtualThreads() {
        List<Thread> found = new ArrayList<>();
        try {
            Object root = opened(
                            Class.forName("jdk.internal.vm.ThreadContainers").getMethod("root"))
                    .invoke(null);
            Class<?> container = Class.forName("jdk.internal.vm.ThreadContainer");
            collect(root, opened(container.getMethod("threads")), opened(container.getMethod("children")), found);
        } catch (ReflectiveOperationException e) {
            return new ArrayList<>();
        }
        found.removeIf(thread -> !thread.getClass().getName().endsWith("VirtualThread"));
        return found;
    }

    private static void collect(Object container, Method threads, Method children, List<Thread> found)
            throws ReflectiveOperationException {
        ((Stream<?>) threads.invoke(container)).forEach(thread -> found.add((Thread) thread));
        for (Object child : ((Stream<?>) children.invoke(container)).toArray()) {
            collect(child, threads, children, found);
        }
    }
}
