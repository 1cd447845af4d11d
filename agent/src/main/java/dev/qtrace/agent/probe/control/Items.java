package dev.qtrace.agent.probe.control;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Searches collections. The JDK's streams generate classes as they run, which the agent's threads must not. */
public final class Items {
    private Items() {}

    /** The first that passes the test. */
    public static <T> @Nullable T find(Iterable<T> all, Predicate<? super T> test) {
        for (T item : all) {
            if (test.test(item)) {
                return item;
            }
        }
        return null;
    }

    /** A null item never counts. */
    public static <T> boolean any(Iterable<T> all, Predicate<? super T> test) {
        return find(all, test) != null;
    }

    public static <T> List<T> filter(Iterable<T> all, Predicate<? super T> test) {
        List<T> kept = new ArrayList<>();
        for (T item : all) {
            if (test.test(item)) {
                kept.add(item);
            }
        }
        return kept;
    }

    public static <T> @Nullable T find(T[] all, Predicate<? super T> test) {
        return find(Arrays.asList(all), test);
    }

    public static <T> boolean any(T[] all, Predicate<? super T> test) {
        return find(all, test) != null;
    }
}
