package dev.qtrace.agent.record;

import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.jvm.Nanos;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the collectors' beans tell, once this look-up is done. In a runtime without {@code java.management} there are no
 * beans, and every figure is 0.
 */
final class CollectorBeans extends Lookup {
    private final List<GarbageCollectorMXBean> pausing = new ArrayList<>();

    CollectorBeans() {
        super("");
    }

    /** The public factory would settle the security properties before the application can. */
    @Override
    protected void run(@Nullable Class<?> unused) throws ReflectiveOperationException {
        Method all = Class.forName("sun.management.ManagementFactoryHelper").getMethod("getGarbageCollectorMXBeans");
        for (Object bean : (List<?>) all.invoke(null)) {
            String name = ((GarbageCollectorMXBean) bean).getName();
            // These count cycles that run beside the application. Up to Java 16, ZGC has no other bean.
            if (!name.contains("Concurrent") && !name.endsWith("Cycles") && !name.equals("ZGC")) {
                pausing.add((GarbageCollectorMXBean) bean);
            }
        }
    }

    /** The time for which collections, or only full ones, have stopped the JVM since it started. */
    long pausedNanos(boolean onlyFull) {
        long millis = 0;
        for (GarbageCollectorMXBean collector : pausing) {
            String name = collector.getName();
            if (!onlyFull || name.contains("Old") || name.contains("MarkSweep")) {
                millis += collector.getCollectionTime();
            }
        }
        return millis * Nanos.MILLISECOND;
    }
}
