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
 * The monitors that one thread waits for and holds, from the JVM's own thread snapshots, which exist from Java 25 on.
 * Nothing else tells them for a virtual thread. Taking one stops only that thread.
 */
final class MonitorView {
    static final String SNAPSHOT = "jdk.internal.vm.ThreadSnapshot";

    /** What it is entering or waiting on. It may be a park blocker instead. */
    final @Nullable Object awaited;

    final List<Object> held = new ArrayList<>();

    private MonitorView(@Nullable Object awaited) {
        this.awaited = awaited;
    }

    /** Takes the views. */
    static final class Source {
        /** The JDK generates a class for a handle that is called 128 times. */
        private static final int CALLS_OF_A_HANDLE = 100;

        private final long awaited = Fields.find(SNAPSHOT, "blockerObject");
        private final long locks = Fields.find(SNAPSHOT, "locks");
        private final long locked = Fields.find(SNAPSHOT + "$ThreadLock", "obj");
        private final Method create;
        private @Nullable MethodHandle handle;
        private int calls;

        private Source() throws ReflectiveOperationException {
            create = Class.forName(SNAPSHOT).getDeclaredMethod("create", Thread.class);
            create.setAccessible(true);
        }

        /** Null unless this JVM's snapshots show a monitor that is known to be held. */
        static @Nullable Source find() {
            try {
                Source source = new Source();
                synchronized (source) {
                    MonitorView own = source.of(Thread.currentThread());
                    return own != null && own.held.contains(source) ? source : null;
                }
            } catch (ReflectiveOperationException | RuntimeException | LinkageError absent) {
                return null;
            }
        }

        /** Null if the thread has ended. */
        @Nullable
        MonitorView of(Thread thread) {
            Object snapshot = snapshot(thread);
            if (snapshot == null) {
                return null;
            }
            MonitorView view = new MonitorView(Fields.follow(snapshot, awaited));
            Object all = Fields.follow(snapshot, locks);
            for (Object lock : all instanceof Object[] ? (Object[]) all : new Object[0]) {
                Object monitor = Fields.follow(lock, locked);
                // A frame still lists the monitor that Object.wait has released.
                if (monitor != null && monitor != view.awaited) {
                    view.held.add(monitor);
                }
            }
            return view;
        }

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
}
