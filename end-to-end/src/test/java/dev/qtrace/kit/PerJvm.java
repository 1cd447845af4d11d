package dev.qtrace.kit;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Lets many tests assert on one fork: makes a value, or fails to, once for each JVM. */
public final class PerJvm<T> {
    private final Function<Jvm, T> maker;
    private final Map<Jvm, CompletableFuture<T>> outcomes = new ConcurrentHashMap<>();

    public PerJvm(Function<Jvm, T> maker) {
        this.maker = maker;
    }

    public T on(Jvm jvm) {
        return outcomes.computeIfAbsent(
                        jvm, key -> CompletableFuture.supplyAsync(() -> maker.apply(key), Runnable::run))
                .join();
    }
}
