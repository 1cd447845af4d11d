package dev.qtrace.agent.survey.facts;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What a survey does with lists. */
public final class Lists {
    private Lists() {}

    public static <T> List<T> first(List<T> all, int most) {
        return all.subList(0, Math.min(all.size(), most));
    }

    /** The list for a key, which is made if there is none. */
    public static <K, V> List<V> in(Map<K, List<V>> lists, K key) {
        return lists.computeIfAbsent(key, absent -> new ArrayList<>(2));
    }
}
