package dev.qtrace.viewer.diagnose.demand;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Items that have one key, and what they weigh together. */
public record Group<T>(List<T> items, double weight) {
    /** The heaviest first. */
    public static <T> List<Group<T>> of(List<T> all, Function<T, Object> key, ToDoubleFunction<T> weight) {
        return by(all, key).stream()
                .map(items ->
                        new Group<>(items, items.stream().mapToDouble(weight).sum()))
                .sorted(Comparator.comparingDouble(group -> -group.weight))
                .toList();
    }

    /** In the order of their first items. */
    public static <T> Collection<List<T>> by(List<T> all, Function<T, Object> key) {
        return all.stream()
                .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    public T first() {
        return items.get(0);
    }
}
