package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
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
    private static final String VM = "jdk.internal.vm.";
    private static final String FLOCK = "jdk.internal.misc.ThreadFlock";
    private static final int MOST_CONTAINERS = 50_000;

    private static final @Nullable Class<?> VIRTUAL = JdkInternals.bootClass("java.lang.VirtualThread");
    private static final Member CARRIER = new Member("java.lang.VirtualThread", "carrierThread");
    private static final Member TERMINATION = new Member("java.lang.VirtualThread", "termination");
    private static final Member LATCH_SYNC = new Member("java.util.concurrent.CountDownLatch", "sync");
    private static final Member CONTINUATION = new Member("java.lang.Thread", "cont");

    private static final Member IN_ROOT =
            new Member(VM + "ThreadContainers$RootContainer$TrackingRootContainer", "VTHREADS");
    private static final Member REGISTRY = new Member(VM + "ThreadContainers", "CONTAINER_REGISTRY");
    private static final Member IN_POOL = new Member(VM + "SharedThreadContainer", "virtualThreads");
    private static final Member IN_EXECUTOR = new Member("java.util.concurrent.ThreadPerTaskExecutor", "threads");

    // A structured task scope is not in the registry. It hangs on the thread that opened it.
    private static final Member FLOCKS_IN_USE = new Member(FLOCK, "THREAD_COUNT");
    private static final Member INNERMOST_SCOPE = new Member("java.lang.Thread", "headStackableScopes");
    private static final Member OUTER_SCOPE = new Member(VM + "StackableScope", "previous");
    private static final Member SCOPE_FLOCK = new Member(FLOCK + "$ThreadContainerImpl", "flock");
    private static final Member SCOPE_KEY = new Member(FLOCK + "$ThreadContainerImpl", "key");
    private static final Member IN_FLOCK = new Member(FLOCK, "threads");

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
        if (VIRTUAL == null) {
            return new ArrayList<>();
        }
        List<Thread> found = new ArrayList<>();
        addAll(IN_ROOT.ofClass(), found, most);
        Object registry = REGISTRY.ofClass();
        if (registry instanceof Set) {
            int visited = 0;
            for (Object entry : (Set<?>) registry) {
                if (found.size() >= most || ++visited > MOST_CONTAINERS) {
                    break;
                }
                Object container = entry instanceof Reference ? ((Reference<?>) entry).get() : null;
                addAll(IN_POOL.of(container), found, most);
                addAll(IN_EXECUTOR.of(container), found, most);
                addAll(IN_FLOCK.of(SCOPE_FLOCK.of(container)), found, most);
            }
        }
        if (FLOCKS_IN_USE.ofClass() != null) {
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
        return !JdkInternals.isVirtual(thread) && CONTINUATION.of(thread) != null;
    }

    /** The platform thread that a virtual one is mounted on. */
    static @Nullable Thread carrierOf(Thread thread) {
        return (Thread) CARRIER.of(thread);
    }

    /** What the threads that join a virtual one are parked on. */
    static @Nullable Object joinBlockerOf(Thread thread) {
        return LATCH_SYNC.of(TERMINATION.of(thread));
    }

    private static void addForksOf(Thread owner, List<Thread> found, int most) {
        for (Object scope = INNERMOST_SCOPE.of(owner); scope != null; scope = OUTER_SCOPE.of(scope)) {
            boolean registered = SCOPE_KEY.of(scope) != null;
            if (!registered) {
                addAll(IN_FLOCK.of(SCOPE_FLOCK.of(scope)), found, most);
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

    /** A reference field of a JDK class. It reads as null where this JVM has no such field, or no virtual threads. */
    private static final class Member {
        private final @Nullable Class<?> owner;
        private @Nullable Object staticBase;
        private long offset = Fields.ABSENT;

        Member(String className, String name) {
            owner = VIRTUAL == null ? null : JdkInternals.bootClass(className);
            if (owner == null) {
                return;
            }
            if (!Character.isUpperCase(name.charAt(0))) {
                offset = Fields.find(owner, name);
                return;
            }
            try {
                Field field = owner.getDeclaredField(name);
                Class<?> type = Class.forName("jdk.internal.misc.Unsafe");
                Object unsafe = type.getMethod("getUnsafe").invoke(null);
                offset = (Long) type.getMethod("staticFieldOffset", Field.class).invoke(unsafe, field);
                staticBase = type.getMethod("staticFieldBase", Field.class).invoke(unsafe, field);
            } catch (ReflectiveOperationException | RuntimeException otherShape) {
                staticBase = null;
            }
        }

        @Nullable
        Object of(@Nullable Object target) {
            return owner != null && owner.isInstance(target) ? Fields.follow(target, offset) : null;
        }

        /** A constant's value; null until its class is initialised. */
        @Nullable
        Object ofClass() {
            return Fields.follow(staticBase, offset);
        }
    }
}
