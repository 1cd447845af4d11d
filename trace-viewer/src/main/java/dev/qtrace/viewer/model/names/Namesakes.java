package dev.qtrace.viewer.model.names;

import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedThread;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Tells apart the queues or blockers that would have one name, by what owns them, and only failing that by id. */
final class Namesakes {
    /** A shared beginning of this length says nothing, and would push out the part that does. */
    private static final int LONG_PREFIX = 16;

    private Namesakes() {}

    /** Each gets the first of its {@code owners} that no other of those still unnamed has. */
    static <B extends Blocker> Map<B, String> tellApart(
            String name, List<B> alike, List<Function<B, Optional<String>>> owners) {
        Map<B, String> names = new HashMap<>();
        for (Function<B, Optional<String>> owner : owners) {
            Map<String, List<B>> byOwner = new HashMap<>();
            alike.stream()
                    .filter(one -> !names.containsKey(one))
                    .forEach(one -> owner.apply(one)
                            .filter(word -> !word.equals(name))
                            .ifPresent(word -> byOwner.computeIfAbsent(word, unused -> new ArrayList<>())
                                    .add(one)));
            int shared = sharedPrefix(byOwner.keySet());
            Set<String> taken = new HashSet<>(names.values());
            byOwner.forEach((word, owned) -> {
                String told = word.startsWith(name) ? word : name + " (" + word.substring(shared) + ")";
                if (owned.size() == 1 && !taken.contains(told)) {
                    names.put(owned.get(0), told);
                }
            });
        }
        alike.forEach(one -> names.putIfAbsent(one, name + " #" + one.id()));
        return names;
    }

    /** The name of the thread, if there is only one. */
    static Optional<String> onlyOne(Collection<TracedThread> threads) {
        return threads.size() == 1 ? Optional.of(threads.iterator().next().name()) : Optional.empty();
    }

    /** The length of the whole words with which all begin, if that is long and leaves more than a number. */
    private static int sharedPrefix(Set<String> words) {
        if (words.size() < 2) {
            return 0;
        }
        String first = words.iterator().next();
        for (int dash = first.lastIndexOf('-'); dash >= LONG_PREFIX; dash = first.lastIndexOf('-', dash - 1)) {
            String prefix = first.substring(0, dash + 1);
            if (words.stream()
                    .allMatch(word -> word.startsWith(prefix)
                            && word.chars().skip(prefix.length()).anyMatch(Character::isLetter))) {
                return prefix.length();
            }
        }
        return 0;
    }
}
