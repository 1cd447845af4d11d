package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds virtual threads in the sets that the JDK's thread containers keep of them. Those are concurrent sets, read
 * through fields, so this takes no lock and initialises no class of the JDK's.
 */
public final class VirtualThreads {

    private static final int MOST_CONTAINERS = 50_000;

    private static final @Nullable Class<?> VIRTUAL = Fields.bootClass("java.lang.VirtualThread");

    static {
        // Loads the iterator's classes.
        Set<Object> set = ConcurrentHashMap.newKeySet();
        set.add("");
        addAll(set, new ArrayList<>(), 1);
    }

    private VirtualThreads() {}

    /** Whether this JVM has virtual threads at all. */
    static boolean exist() {
        return VIRTUAL != null;
    }

    /** In no order. With {@code -Djdk.trackAllThreads=false}, only those that an executor or a scope has started. */
    public static List<Thread> live(int most) {

        List<Thread> found = new ArrayList<>();
        addAll(JdkField.VIRTUAL_IN_ROOT.constant(), found, most);
        Object registry = JdkField.CONTAINERS.constant();
        if (registry instanceof Set) {
            int visited = 0;
            for (Object entry : (Set<?>) registry) {
                if (found.size() >= most || ++visited > MOST_CONTAINERS) {
                    break;
                }
                Object container = entry instanceof Reference ? ((Reference<?>) entry).get() : null;
                addAll(JdkField.VIRTUAL_IN_POOL.of(container), found, most);
                addAll(JdkField.VIRTUAL_IN_EXECUTOR.of(container), found, most);
                addAll(JdkField.VIRTUAL_IN_FLOCK.of(JdkField.SCOPE_FLOCK.of(container)), found, most);
            }
        }
        // A structured task scope is not in the registry. It hangs on the thread that opened it.
        if (JdkField.FLOCKS_IN_USE.constant() != null) {
            for (Thread owner : ThisJvm.threads()) {
                addForksOf(owner, found, most);
            }
            for (int index = 0; index < found.size() && found.size() < most; index++) {
                addForksOf(found.get(index), found, most);
            }
        }
        return found;
    }

    /** Whether a virtual thread runs on this platform thread now. The JVM then reports the carrier as waiting. */
    public static boolean isCarrying(Thread thread) {
        return !JdkInternals.isVirtual(thread) && JdkField.CONTINUATION.of(thread) != null;
    }

    /** Whether it is a virtual thread that could run, and has no carrier. */
    public static boolean awaitsCarrier(Thread thread) {
        return JdkField.CARRIER.isIn(thread)
                && carrierOf(thread) == null
                && BaseMethods.state(thread) == Thread.State.RUNNABLE;
    }

    /** The platform thread that a virtual one is mounted on. */
    public static @Nullable Thread carrierOf(Thread thread) {
        return (Thread) JdkField.CARRIER.of(thread);
    }

    /** What the threads that join a virtual one are parked on. */
    static @Nullable Object joinBlockerOf(Thread thread) {
        return JdkField.LATCH_SYNC.of(JdkField.TERMINATION.of(thread));
    }

    private static void addForksOf(Thread owner, List<Thread> found, int most) {
        for (Object scope = JdkField.INNERMOST_SCOPE.of(owner); scope != null; scope = JdkField.OUTER_SCOPE.of(scope)) {
            boolean registered = JdkField.SCOPE_KEY.of(scope) != null;
            if (!registered) {
                addAll(JdkField.VIRTUAL_IN_FLOCK.of(JdkField.SCOPE_FLOCK.of(scope)), found, most);
            }
        }
    }

    private static void addAll(@Nullable Object threads, List<Thread> found, int most) {
        // An emptied set keeps its table, which takes long to walk.
        if (threads instanceof ConcurrentHashMap.KeySetView && !((Set<?>) threads).isEmpty()) {
            for (Object thread : (Set<?>) threads) {
                if (found.size() >= most) {
                    return;
                }
                if (thread.getClass() == VIRTUAL) {
                    found.add((Thread) thread);
                }
            }
        }
    }
}
