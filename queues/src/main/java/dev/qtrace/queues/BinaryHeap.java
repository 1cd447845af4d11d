package dev.qtrace.queues;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of a binary heap in the first {@code count} slots of an array: no element is less than its parent, and
 * the children of slot i are slots 2i + 1 and 2i + 2. A null comparator means natural order.
 *
 * <p>Elements move along one path of the tree, by one level each. If a comparison throws, they are moved back.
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
            if (slot > 0 && compare(filler, heap[parentOf(slot)], order) < 0) {
                rise(heap, slot, filler, order);
            } else {
                sink(heap, last, slot, filler, order);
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
            sink(heap, count, slot, heap[slot], order);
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

    /** Replaces what is in the start slot by the element, and moves that up as far as it belongs. */
    private static int rise(Object[] heap, int start, Object element, @Nullable Comparator<?> order) {
        Object replaced = heap[start];
        int hole = start;
        try {
            while (hole > 0) {
                int parent = parentOf(hole);
                Object above = heap[parent];
                if (compare(element, above, order) >= 0) {
                    break;
                }
                heap[hole] = above;
                hole = parent;
            }
        } catch (Throwable failure) {
            undoRise(heap, start, hole, replaced);
            throw failure;
        }
        heap[hole] = element;
        return hole;
    }

    /**
     * Replaces what is in the start slot by the element, and moves that down as far as it belongs. That is mostly
     * near the bottom, so the hole goes all the way down and then climbs back: one comparison a level instead of two.
     */
    private static void sink(Object[] heap, int count, int start, Object element, @Nullable Comparator<?> order) {
        Object replaced = heap[start];
        int firstLeaf = count >>> 1;
        int hole = start;
        try {
            while (hole < firstLeaf) {
                int child = 2 * hole + 1;
                Object lesser = heap[child];
                if (child + 1 < count) {
                    Object right = heap[child + 1];
                    if (compare(lesser, right, order) > 0) {
                        lesser = right;
                        child++;
                    }
                }
                heap[hole] = lesser;
                hole = child;
            }
            while (hole > start) {
                int parent = parentOf(hole);
                Object above = heap[parent];
                if (compare(element, above, order) > 0) {
                    break;
                }
                heap[hole] = above;
                hole = parent;
            }
        } catch (Throwable failure) {
            undoSink(heap, start, hole, replaced);
            throw failure;
        }
        heap[hole] = element;
    }

    private static void undoRise(Object[] heap, int start, int hole, Object replaced) {
        Object carried = replaced;
        for (int slot = start; slot > hole; slot = parentOf(slot)) {
            Object displaced = heap[slot];
            heap[slot] = carried;
            carried = displaced;
        }
    }

    private static void undoSink(Object[] heap, int start, int hole, Object replaced) {
        for (int slot = hole; slot > start; slot = parentOf(slot)) {
            heap[slot] = heap[parentOf(slot)];
        }
        heap[start] = replaced;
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
