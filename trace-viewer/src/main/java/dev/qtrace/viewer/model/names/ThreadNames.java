package dev.qtrace.viewer.model.names;

import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Short ways to name several threads. */
public final class ThreadNames {
    private static final Pattern NUMBERED = Pattern.compile("(.*\\D)(\\d{1,9})", Pattern.DOTALL);
    private static final int MOST_NAMED = 3;

    private ThreadNames() {}

    /** For example {@code parser-1..4 and main}. */
    public static String of(Collection<TracedThread> threads) {
        Map<String, List<String>> pools = new TreeMap<>();
        for (TracedThread thread : new LinkedHashSet<>(threads)) {
            pools.computeIfAbsent(thread.poolName(), unused -> new ArrayList<>())
                    .add(thread.name());
        }
        List<String> parts = new ArrayList<>();
        int others = 0;
        for (Map.Entry<String, List<String>> pool : pools.entrySet()) {
            if (parts.size() < MOST_NAMED) {
                parts.add(ofPool(pool.getKey(), pool.getValue()));
            } else {
                others += pool.getValue().size();
            }
        }
        if (others > 0) {
            parts.add(others + " more");
        }
        return Figures.list(parts);
    }

    private static String ofPool(String pool, List<String> names) {
        if (names.size() == 1) {
            return names.get(0);
        }
        Set<String> prefixes = new HashSet<>();
        NavigableSet<Integer> numbers = new TreeSet<>();
        for (String name : names) {
            Matcher numbered = NUMBERED.matcher(name);
            if (numbered.matches()) {
                prefixes.add(numbered.group(1));
                numbers.add(Integer.valueOf(numbered.group(2)));
            }
        }
        boolean run = prefixes.size() == 1
                && numbers.size() == names.size()
                && numbers.last() - numbers.first() == names.size() - 1;
        return run
                ? prefixes.iterator().next() + numbers.first() + ".." + numbers.last()
                : names.size() + " " + pool + " threads";
    }
}
