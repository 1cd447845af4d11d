package dev.qtrace.agent.survey.heap;

import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueClasses;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.PlainKind;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import org.jspecify.annotations.Nullable;

/** What the walk knows of one class. */
final class Layout {
    /** It holds nothing of interest, and is not taken in. */
    final boolean isLeaf;

    /** It is a traced queue. */
    final boolean isQueue;

    final boolean inJdk;

    /** Every field that holds one of these is noted, not just the first. */
    boolean notable;

    /** A monitor of this class is being looked for. */
    boolean mayBeMonitor;

    /** Null until an instance has been opened. */
    Slot @Nullable [] slots;

    int instances;

    Layout(Object instance) {
        Class<?> type = instance.getClass();
        inJdk = isInJdk(type);
        Class<?> element = type.getComponentType();
        isLeaf = element == null ? isLeaf(type) : element.isPrimitive() || (element != Class.class && isLeaf(element));
        isQueue = !isLeaf && element == null && QueueClasses.traced(type) != null;
        boolean sought = instance instanceof Process || PlainKind.of(instance) != null || Failures.canHold(instance);
        notable = isQueue || sought || isWrapper(instance) || (inJdk && isSynchronizer(type.getName()));
    }

    static boolean isInJdk(Class<?> type) {
        ClassLoader loader = type.getClassLoader();
        return (loader == null || loader.getParent() == null)
                && (Frames.isInJdk(type.getName()) || type.getName().startsWith("javax."));
    }

    /** Its holder's field names what is inside it. */
    static boolean isWrapper(Object object) {
        return object instanceof Executor
                || object instanceof Lock
                || object instanceof ReadWriteLock
                || object instanceof Condition;
    }

    private static boolean isSynchronizer(String name) {
        return name.startsWith("java.io.Piped")
                || name.startsWith("java.util.Timer")
                || (name.startsWith("java.util.concurrent.")
                        && !name.contains("Node")
                        && !name.contains("Map")
                        && !name.contains(".atomic."));
    }

    /** Values, the JVM's own machinery, and the agent's. */
    private static boolean isLeaf(Class<?> type) {
        String name = type.getName();
        if (type.getClassLoader() == null) {
            return type == String.class
                    || type == Class.class
                    || Number.class.isAssignableFrom(type)
                    || Text.startsWithAny(name, "java.lang.invoke.", "java.lang.reflect.", "java.lang.Module")
                    || Text.startsWithAny(name, "java.lang.StackTraceElement", "java.time.")
                    || Text.startsWithAny(name, "jdk.internal.vm.", "jdk.internal.loader.", "dev.qtrace.agent.");
        }
        return JdkInternals.isAgents(type.getClassLoader()) || ClassLoader.class.isAssignableFrom(type);
    }
}
