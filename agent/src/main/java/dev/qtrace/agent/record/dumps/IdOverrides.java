package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Knows which threads override {@code getId}. Up to Java 18, {@code java.management} calls that method on each thread
 * that it describes, so such a thread is kept from it.
 */
final class IdOverrides extends Lookup {
    /** Reflection can wait for a class loader's lock, so a new class counts as overriding until a look-up has seen it. */
    private final Map<Class<?>, Boolean> overrides = Collections.synchronizedMap(new WeakHashMap<>());

    private volatile boolean hasQuestions;

    boolean mayOverride(Thread thread) {
        if (!canOverride(thread)) {
            return false;
        }
        Boolean known = overrides.get(thread.getClass());
        if (known == null) {
            hasQuestions = true;
        }
        return known == null || known;
    }

    void ask(Lookups lookups) {
        if (hasQuestions) {
            hasQuestions = false;
            lookups.submit(this);
        }
    }

    @Override
    protected void run(@Nullable Class<?> unused) throws NoSuchMethodException {
        for (Thread thread : ThisJvm.threads()) {
            if (canOverride(thread) && overrides.putIfAbsent(thread.getClass(), true) == null) {
                overrides.put(
                        thread.getClass(), thread.getClass().getMethod("getId").getDeclaringClass() != Thread.class);
            }
        }
    }

    private static boolean canOverride(Thread thread) {
        return Fields.JAVA < 19 && !BaseMethods.isOfJdkClass(thread);
    }
}
