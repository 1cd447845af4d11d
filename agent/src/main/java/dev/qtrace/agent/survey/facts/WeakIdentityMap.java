package dev.qtrace.agent.survey.facts;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A map that keeps no key alive and calls no method of one. It lasts for one survey, so the entry of a key that has
 * been collected just stays.
 */
public final class WeakIdentityMap<V> {
    private final List<V> values = new ArrayList<>();
    private @Nullable Key[] table = new Key[64];

    public @Nullable V get(Object key) {
        Key found = table[slotOf(key)];
        return found == null ? null : values.get(found.index);
    }

    /** The key must be new. */
    public void add(Object key, V value) {
        if (2 * values.size() >= table.length) {
            grow();
        }
        table[slotOf(key)] = new Key(key, values.size());
        values.add(value);
    }

    /** In the order in which they were added. */
    public List<V> values() {
        return values;
    }

    private int slotOf(Object key) {
        int slot = System.identityHashCode(key) & (table.length - 1);
        for (Key other = table[slot]; other != null && other.get() != key; other = table[slot]) {
            slot = (slot + 1) & (table.length - 1);
        }
        return slot;
    }

    private void grow() {
        @Nullable Key[] old = table;
        table = new Key[2 * old.length];
        for (Key entry : old) {
            Object key = entry == null ? null : entry.get();
            if (key != null) {
                table[slotOf(key)] = entry;
            }
        }
    }

    private static final class Key extends WeakReference<Object> {
        final int index;

        Key(Object key, int index) {
            super(key);
            this.index = index;
        }
    }
}
