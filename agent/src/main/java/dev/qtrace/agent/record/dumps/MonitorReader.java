package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.Fields;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the monitors that a thread waits for and holds from the JVM's own thread snapshots, which exist from Java 25 on.
 * Nothing else tells them for a virtual thread. Taking a snapshot stops only that thread.
 */
final class MonitorReader {
    static final String SNAPSHOT = "jdk.internal.vm.ThreadSnapshot";

    /** The JDK generates a class for a handle that is called 128 times. */
    private static final int CALLS_OF_A_HANDLE = 100;

    private final long awaited = Fields.find(SNAPSHOT, "blockerObject");
    private final long locks = Fields.find(SNAPSHOT, "locks");
    private final long locked = Fields.find(SNAPSHOT + "$ThreadLock", "obj");
    private final Method create;
    private @Nullable MethodHandle handle;
    private int calls;

    private MonitorReader() throws ReflectiveOperationException {
        create = Class.forName(SNAPSHOT).getDeclaredMethod("create", Thread.class);
        create.setAccessible(true);
    }

    /** Null unless this JVM's snapshots show a monitor that is known to be held. */
    static @Nullable MonitorReader find() {
        try {
            MonitorReader reader = new MonitorReader();
            synchronized (reader) {
                return reader.heldBy(Thread.currentThread()).contains(reader) ? reader : null;
            }
        } catch (ReflectiveOperationException | RuntimeException | LinkageError absent) {
            return null;
        }
    }

    /** What the thread is entering or waiting on. It may be a park blocker instead. */
    @Nullable
    Object awaitedBy(Thread thread) {
        return Fields.follow(snapshot(thread), awaited);
    }

    List<Object> heldBy(Thread thread) {
        Object snapshot = snapshot(thread);
        Object all = Fields.follow(snapshot, locks);
        List<Object> held = new ArrayList<>();
        for (Object lock : all instanceof Object[] ? (Object[]) all : new Object[0]) {
            Object monitor = Fields.follow(lock, locked);
            // A frame still lists the monitor that Object.wait has released.
            if (monitor != null && monitor != Fields.follow(snapshot, awaited)) {
                held.add(monitor);
            }
        }
        return held;
    }

    /** Null if the thread has ended. */
    private @Nullable Object snapshot(Thread thread) {
        try {
            if (handle == null || ++calls % CALLS_OF_A_HANDLE == 0) {
                handle = MethodHandles.publicLookup()
                        .unreflect(create)
                        .asType(MethodType.methodType(Object.class, Thread.class));
            }
            return (Object) handle.invokeExact(thread);
        } catch (OutOfMemoryError exhausted) {
            throw exhausted;
        } catch (Throwable unknown) {
            return null;
        }
    }
}
