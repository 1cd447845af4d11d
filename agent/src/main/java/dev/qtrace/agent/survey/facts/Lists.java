package dev.qtrace.agent.survey.facts;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Keeps a list for each key. {@code computeIfAbsent} would need a lambda, whose class is made in the middle of a survey. */
public final class Lists {
    private Lists() {}

    public static <K, V> List<V> in(Map<K, List<V>> lists, K key) {
        List<V> list = lists.get(key);
        if (list == null) {
            list = new ArrayList<>(2);
            lists.put(key, list);
        }
        return list;
    }
}
