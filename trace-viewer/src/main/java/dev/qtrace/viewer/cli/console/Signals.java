package dev.qtrace.viewer.cli.console;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Until closed, takes over the signals that would end this JVM, so that a command can finish its work first.
 *
 * <p>{@code sun.misc.Signal} is the only way to tell them apart. It is called by reflection because javac's warning
 * about it cannot be suppressed.
 */
public final class Signals implements AutoCloseable {
    private final List<Runnable> restorers = new ArrayList<>();

    /** The handler gets {@code INT}, {@code TERM} or {@code HUP}, on a thread of its own. */
    public Signals(Consumer<String> handler) {
        for (String name : List.of("INT", "TERM", "HUP")) {
            try {
                install(name, () -> handler.accept(name));
            } catch (ReflectiveOperationException e) {
                // The platform has no such signal, or -Xrs reserves it. It keeps its usual effect.
            }
        }
    }

    private void install(String name, Runnable action) throws ReflectiveOperationException {
        Class<?> signalType = Class.forName("sun.misc.Signal");
        Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
        Object signal = signalType.getConstructor(String.class).newInstance(name);
        MethodHandle run =
                MethodHandles.publicLookup().findVirtual(Runnable.class, "run", MethodType.methodType(void.class));
        Object handler = MethodHandleProxies.asInterfaceInstance(
                handlerType, MethodHandles.dropArguments(run.bindTo(action), 0, signalType));
        Method handle = signalType.getMethod("handle", signalType, handlerType);
        Object previous = handle.invoke(null, signal, handler);
        restorers.add(() -> {
            try {
                handle.invoke(null, signal, previous);
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("cannot restore SIG" + name, e);
            }
        });
    }

    @Override
    public void close() {
        restorers.forEach(Runnable::run);
    }
}
