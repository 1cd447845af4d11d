package dev.qtrace.queues;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Operations on a snapshot: a fresh array that holds the elements which a queue had at one moment. */
final class Snapshots {
    private Snapshots() {}

    /** Implements {@link Collection#toArray(Object[])}. */
    @SuppressWarnings("unchecked") // The copy has the target's own class.
    static <T> T[] copyInto(Object[] snapshot, T[] target) {
        if (target.length < snapshot.length) {
            return (T[]) Arrays.copyOf(snapshot, snapshot.length, target.getClass());
        }
        System.arraycopy(snapshot, 0, target, 0, snapshot.length);
        if (target.length > snapshot.length) {
            target[snapshot.length] = null;
        }
        return target;
    }

    /** Implements {@link java.util.AbstractCollection#toString()}. */
    static String describe(Object[] snapshot, Object queue) {
        StringJoiner text = new StringJoiner(", ", "[", "]");
        for (Object element : snapshot) {
            text.add(element == queue ? "(this Collection)" : element.toString());
        }
        return text.toString();
    }

    /**
     * Returns the positions of the elements that a filter accepts. The caller holds the queue's lock, so only the
     * filter itself could change the queue meanwhile. That would make the positions wrong, and is refused.
     */
    @SuppressWarnings("unchecked") // A snapshot holds only elements.
    static <E> BitSet select(Supplier<Object[]> snapshots, Predicate<? super E> filter) {
        Object[] before = snapshots.get();
        BitSet selected = new BitSet();
        for (int position = 0; position < before.length; position++) {
            if (filter.test((E) before[position])) {
                selected.set(position);
            }
        }
        if (!selected.isEmpty() && !areIdentical(before, snapshots.get())) {
            throw new ConcurrentModificationException("the filter changed the queue");
        }
        return selected;
    }

    private static boolean areIdentical(Object[] before, Object[] after) {
        return Arrays.equals(before, after, (left, right) -> left == right ? 0 : 1);
    }
}
