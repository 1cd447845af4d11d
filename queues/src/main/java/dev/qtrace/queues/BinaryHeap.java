package dev.qtrace.queues;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of a binary heap in the first {@code count} slots of an array: no element is less than its parent, and
 * the children of slot i are slots 2i + 1 and 2i + 2. A null comparator means natural order.
 *
 * <p>Every change compares first and moves afterwards. If a comparison throws, nothing has moved yet.
 */
final class BinaryHeap {
    static final int INITIAL_SLOTS = 11;

    private static final int SMALL_SLOTS = 64;

    /** The longest array that every JVM allows. */
    private static final int MAXIMUM_SLOTS = Integer.MAX_VALUE - 8;

    private BinaryHeap() {}

    /** The length of the array that follows a full one. */
    static int grownSlots(int slots) {
        if (slots >= MAXIMUM_SLOTS) {
            throw new OutOfMemoryError("a heap cannot have more than " + slots + " elements");
        }
        long wanted = slots < SMALL_SLOTS ? 2L * slots + 2 : slots + slots / 2L;
        return (int) Math.min(wanted, MAXIMUM_SLOTS);
    }

    /** Returns the heap if it has a free slot, or else a longer copy. */
    static Object[] withRoom(Object[] heap, int count) {
        return count < heap.length ? heap : Arrays.copyOf(heap, grownSlots(heap.length));
    }

    /** Adds an element to a heap that has a free slot, and returns the slot that it ends up in. */
    static int insert(Object[] heap, int count, Object element, @Nullable Comparator<?> order) {
        return rise(heap, count, element, order);
    }

    /** Removes the element in a slot. The last element fills the hole, and sinks or rises from there. */
    static void removeAt(Object[] heap, int count, int slot, @Nullable Comparator<?> order) {
        int last = count - 1;
        if (slot != last) {
            Object filler = heap[last];
            int target = findSinkTarget(heap, last, slot, filler, order);
            if (target == slot) {
                rise(heap, slot, filler, order);
            } else {
                sink(heap, slot, target, filler);
            }
        }
        heap[last] = null;
    }

    /** Removes the elements in the given slots, in linear time, and returns how many remain. */
    static int removeAll(Object[] heap, int count, BitSet slots, @Nullable Comparator<?> order) {
        Object[] survivors = new Object[count];
        int kept = 0;
        for (int slot = slots.nextClearBit(0); slot < count; slot = slots.nextClearBit(slot + 1)) {
            survivors[kept++] = heap[slot];
        }
        heapify(survivors, kept, order);
        System.arraycopy(survivors, 0, heap, 0, count);
        return kept;
    }

    /** Makes a heap of elements that are in any order, in linear time. */
    static void heapify(Object[] heap, int count, @Nullable Comparator<?> order) {
        for (int slot = count / 2 - 1; slot >= 0; slot--) {
            Object element = heap[slot];
            sink(heap, slot, findSinkTarget(heap, count, slot, element, order), element);
        }
    }

    /** The first slot whose element equals the one wanted, or -1. */
    static int findEqual(Object[] heap, int count, Object wanted) {
        for (int slot = 0; slot < count; slot++) {
            if (wanted.equals(heap[slot])) {
                return slot;
            }
        }
        return -1;
    }

    /** The first slot that holds this very object, or -1. */
    static int findIdentical(Object[] heap, int count, Object wanted) {
        for (int slot = 0; slot < count; slot++) {
            if (heap[slot] == wanted) {
                return slot;
            }
        }
        return -1;
    }

    private static int rise(Object[] heap, int hole, Object element, @Nullable Comparator<?> order) {
        int target = hole;
        while (target > 0 && compare(element, heap[parentOf(target)], order) < 0) {
            target = parentOf(target);
        }
        for (int slot = hole; slot > target; slot = parentOf(slot)) {
            heap[slot] = heap[parentOf(slot)];
        }
        heap[target] = element;
        return target;
    }

    /**
     * An element that sinks mostly ends near the bottom. So this follows the lesser children all the way down and then
     * climbs back, which takes one comparison a level, where stopping on the way down takes two.
     */
    private static int findSinkTarget(
            Object[] heap, int count, int hole, Object element, @Nullable Comparator<?> order) {
        int firstLeaf = count >>> 1;
        int target = hole;
        while (target < firstLeaf) {
            int lesser = 2 * target + 1;
            if (lesser + 1 < count && compare(heap[lesser], heap[lesser + 1], order) > 0) {
                lesser++;
            }
            target = lesser;
        }
        while (target > hole && compare(element, heap[target], order) <= 0) {
            target = parentOf(target);
        }
        return target;
    }

    /** Puts the element in the target, and moves everything on the way from there to the hole one level up. */
    private static void sink(Object[] heap, int hole, int target, Object element) {
        Object carried = element;
        for (int slot = target; slot > hole; slot = parentOf(slot)) {
            Object displaced = heap[slot];
            heap[slot] = carried;
            carried = displaced;
        }
        heap[hole] = carried;
    }

    private static int parentOf(int slot) {
        return (slot - 1) >>> 1;
    }

    @SuppressWarnings("unchecked") // A wrong type ends in the ClassCastException that the queues document.
    private static int compare(Object left, Object right, @Nullable Comparator<?> order) {
        return order == null
                ? ((Comparable<Object>) left).compareTo(right)
                : ((Comparator<Object>) order).compare(left, right);
    }
}
