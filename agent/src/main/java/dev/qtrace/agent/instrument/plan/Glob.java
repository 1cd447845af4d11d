package dev.qtrace.agent.instrument.plan;

import dev.qtrace.agent.probe.control.Items;
import java.util.List;
import java.util.function.Predicate;

/** Patterns for class names, in which {@code *} stands for any run of characters and {@code ?} for one. */
public final class Glob implements Predicate<String> {
    private final List<String> patterns;

    public Glob(List<String> patterns) {
        this.patterns = patterns;
    }

    @Override
    public boolean test(String name) {
        return Items.any(patterns, pattern -> matches(pattern, name));
    }

    boolean isEmpty() {
        return patterns.isEmpty();
    }

    static boolean matches(String pattern, String name) {
        // Every class that loads is matched against every row, and nearly all fail on the last character.
        char last = pattern.isEmpty() ? '*' : pattern.charAt(pattern.length() - 1);
        if (last != '*' && last != '?' && (name.isEmpty() || name.charAt(name.length() - 1) != last)) {
            return false;
        }
        int inPattern = 0;
        int inName = 0;
        int lastStar = -1;
        int afterStar = 0;
        while (inName < name.length()) {
            char expected = inPattern < pattern.length() ? pattern.charAt(inPattern) : 0;
            if (expected == '*') {
                lastStar = inPattern++;
                afterStar = inName;
            } else if (expected == '?' || expected == name.charAt(inName)) {
                inPattern++;
                inName++;
            } else if (lastStar >= 0) {
                inPattern = lastStar + 1;
                inName = ++afterStar;
            } else {
                return false;
            }
        }
        while (inPattern < pattern.length() && pattern.charAt(inPattern) == '*') {
            inPattern++;
        }
        return inPattern == pattern.length();
    }
}
