package dev.qtrace.viewer.values;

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

    /** The name that a thread shares with the others of its pool: {@code parser} for {@code parser-3}. */
    public static String poolOf(String name) {
        int end = name.length();
        while (end > 0 && (Character.isDigit(name.charAt(end - 1)) || name.charAt(end - 1) == '#')) {
            end--;
        }
        while (end > 0 && end < name.length() && "-_ .:".indexOf(name.charAt(end - 1)) >= 0) {
            end--;
        }
        return end == 0 ? name : name.substring(0, end);
    }

    /** For example {@code parser-1..4 and main}. A thread's name is its {@code toString}. */
    public static String of(Collection<?> threads) {
        Map<String, List<String>> pools = new TreeMap<>();
        for (Object thread : new LinkedHashSet<>(threads)) {
            pools.computeIfAbsent(poolOf(thread.toString()), unused -> new ArrayList<>())
                    .add(thread.toString());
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
