package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.SortedSet;
import java.util.Spliterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An unbounded queue that hands out its least element first, by natural order or by a comparator. Equal elements leave in
 * no particular order. It replaces {@link PriorityBlockingQueue}.
 *
 * <h2>Design</h2>
 *
 * <p>The elements form a binary heap in the first {@code count} slots of an array. One lock guards it, and each operation
 * takes effect at once while it holds that lock. Only consumers wait, on {@code notEmpty}, and each insertion signals one.
 * If a comparator throws, the operation moves back what it has moved, and leaves the heap as it was.
 *
 * <p>A full array of n slots grows to 2n + 2 below 64 slots, and by half from there on. To allocate a large array is slow,
 * so a producer frees the lock for it, and consumers go on meanwhile. A CAS on {@code allocating} elects one producer to
 * allocate; the others yield and try again. The elements are copied once the winner has the lock again.
 *
 * @param <E> the type of the elements
 */
public class PriorityHeapQueue<E> extends AbstractQueue<E> implements BlockingQueue<E>, Serializable {
    private static final long serialVersionUID = 1;
    private static final VarHandle ALLOCATING = FieldHandles.find(MethodHandles.lookup(), "allocating", boolean.class);

    private transient int capacity;
    private transient @Nullable Comparator<? super E> comparator;
    private transient ReentrantLock lock;
    private transient Condition notEmpty;

    private transient Object[] heap;
    private transient int count;

    @SuppressWarnings("UnusedVariable") // Read through ALLOCATING.
    private transient volatile boolean allocating;

    /** Creates an empty queue in natural order, with 11 slots at first. */
    public PriorityHeapQueue() {
        this(BinaryHeap.INITIAL_SLOTS, null);
    }

    /**
     * Creates an empty queue in natural order.
     *
     * @throws IllegalArgumentException if the initial capacity is less than 1
     */
    public PriorityHeapQueue(int initialCapacity) {
        this(initialCapacity, null);
    }

    /**
     * Creates an empty queue in the comparator's order, or in natural order if that is null.
     *
     * @throws IllegalArgumentException if the initial capacity is less than 1
     */
    public PriorityHeapQueue(int initialCapacity, @Nullable Comparator<? super E> comparator) {
        initialize(Arguments.checkCapacity(initialCapacity), comparator);
    }

    /**
     * Creates a queue that holds the given elements. It takes over the order of a {@link SortedSet}, a {@link
     * PriorityBlockingQueue} or a {@code PriorityHeapQueue}, and otherwise uses natural order.
     *
     * @throws ClassCastException if the elements cannot be compared with each other
     */
    public PriorityHeapQueue(Collection<? extends E> elements) {
        this(BinaryHeap.INITIAL_SLOTS, orderOf(elements));
        lock.lock();
        try {
            for (E element : elements) {
                appendUnordered(requireNonNull(element));
            }
            BinaryHeap.heapify(heap, count, comparator);
        } finally {
            lock.unlock();
        }
    }

    private void initialize(int slots, @Nullable Comparator<? super E> comparator) {
        this.comparator = comparator;
        capacity = Integer.MAX_VALUE;
        lock = new ReentrantLock();
        notEmpty = lock.newCondition();
        heap = new Object[slots];
        VarHandle.releaseFence();
    }

    @SuppressWarnings("unchecked") // As in the JDK, the comparator is trusted to accept whatever is added later.
    private static <E> @Nullable Comparator<? super E> orderOf(Collection<? extends E> elements) {
        if (elements instanceof SortedSet) {
            return ((SortedSet<E>) elements).comparator();
        }
        if (elements instanceof PriorityBlockingQueue) {
            return ((PriorityBlockingQueue<E>) elements).comparator();
        }
        if (elements instanceof PriorityHeapQueue) {
            return ((PriorityHeapQueue<E>) elements).comparator();
        }
        return null;
    }

    /** Returns the comparator, or null if the queue is in natural order. */
    public @Nullable Comparator<? super E> comparator() {
        return comparator;
    }

    /**
     * Inserts the element, and returns true.
     *
     * @throws ClassCastException if the element cannot be compared with those in the queue
     */
    @Override
    public boolean offer(E element) {
        requireNonNull(element);
        if (comparator == null && !(element instanceof Comparable)) {
            throw new ClassCastException(
                    element.getClass().getName() + " is not Comparable, and the queue has no comparator");
        }
        Object[] larger = null;
        while (true) {
            int slots;
            lock.lock();
            try {
                // Another producer may have grown the heap while this one allocated.
                if (larger != null && larger.length > heap.length) {
                    System.arraycopy(heap, 0, larger, 0, count);
                    heap = larger;
                }
                slots = heap.length;
                if (count < slots) {
                    BinaryHeap.insert(heap, count, element, comparator);
                    count++;
                    notEmpty.signal();
                    return true;
                }
            } finally {
                lock.unlock();
            }
            larger = tryAllocateLargerThan(slots);
        }
    }

    /** Inserts the element at once, since there is always room. */
    @Override
    public void put(E element) {
        offer(element);
    }

    /** Inserts the element at once, since there is always room. */
    @Override
    public boolean offer(E element, long timeout, TimeUnit unit) {
        return offer(element);
    }

    @Override
    public @Nullable E poll() {
        lock.lock();
        try {
            return count == 0 ? null : dequeue();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public E take() throws InterruptedException {
        lock.lockInterruptibly();
        try {
            while (count == 0) {
                notEmpty.await();
            }
            return dequeue();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
        long remaining = unit.toNanos(timeout);
        lock.lockInterruptibly();
        try {
            while (count == 0) {
                if (remaining <= 0) {
                    return null;
                }
                remaining = notEmpty.awaitNanos(remaining);
            }
            return dequeue();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E peek() {
        lock.lock();
        try {
            return count == 0 ? null : first();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public int size() {
        lock.lock();
        try {
            return count;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public int remainingCapacity() {
        return capacity;
    }

    @Override
    public boolean contains(@Nullable Object wanted) {
        if (wanted == null) {
            return false;
        }
        lock.lock();
        try {
            return BinaryHeap.findEqual(heap, count, wanted) >= 0;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean remove(@Nullable Object unwanted) {
        if (unwanted == null) {
            return false;
        }
        lock.lock();
        try {
            return removeFound(BinaryHeap.findEqual(heap, count, unwanted));
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean removeAll(Collection<?> unwanted) {
        return removeWhere(unwanted::contains);
    }

    @Override
    public boolean retainAll(Collection<?> wanted) {
        requireNonNull(wanted);
        return removeWhere(element -> !wanted.contains(element));
    }

    @Override
    public boolean removeIf(Predicate<? super E> filter) {
        return removeWhere(requireNonNull(filter));
    }

    @Override
    public void clear() {
        lock.lock();
        try {
            Arrays.fill(heap, 0, count, null);
            count = 0;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public int drainTo(Collection<? super E> sink) {
        return drainTo(sink, Integer.MAX_VALUE);
    }

    @Override
    public int drainTo(Collection<? super E> sink, int limit) {
        Arguments.checkOther(sink, this);
        lock.lock();
        try {
            int drained = 0;
            int most = Math.min(limit, count); // The sink may insert.
            while (drained < most && count > 0) {
                E element = first();
                sink.add(element); // First, so that an element which the sink refuses stays here.
                removeFound(BinaryHeap.findIdentical(heap, count, element)); // The sink may have moved or removed it.
                drained++;
            }
            return drained;
        } finally {
            lock.unlock();
        }
    }

    /** Returns the elements in no particular order. */
    @Override
    public Object[] toArray() {
        lock.lock();
        try {
            return snapshot();
        } finally {
            lock.unlock();
        }
    }

    @Override
    public <T> T[] toArray(T[] target) {
        return Snapshots.copyInto(toArray(), target);
    }

    @Override
    public String toString() {
        return Snapshots.describe(toArray(), this);
    }

    /** Returns an iterator over the elements that the queue has now, in no particular order. */
    @Override
    public Iterator<E> iterator() {
        return new HeapIterator();
    }

    @Override
    public Spliterator<E> spliterator() {
        return LateSpliterator.overSnapshot(this::toArray);
    }

    private boolean removeWhere(Predicate<? super E> filter) {
        lock.lock();
        try {
            BitSet doomed = Snapshots.select(this::snapshot, filter);
            if (doomed.isEmpty()) {
                return false;
            }
            count = BinaryHeap.removeAll(heap, count, doomed, comparator);
            return true;
        } finally {
            lock.unlock();
        }
    }

    /** Runs without the lock. Returns null if another producer is allocating. */
    @SuppressWarnings("ThreadPriorityCheck") // The yield is only a courtesy to that producer.
    private Object @Nullable [] tryAllocateLargerThan(int slots) {
        if (!casAllocating(false, true)) {
            Thread.yield();
            return null;
        }
        try {
            return new Object[BinaryHeap.grownSlots(slots)];
        } finally {
            allocating = false;
        }
    }

    private boolean casAllocating(boolean expected, boolean value) {
        return ALLOCATING.compareAndSet(this, expected, value);
    }

    // The methods below need the lock.

    /** Fills a new queue, which must be heapified afterwards. */
    private boolean appendUnordered(E element) {
        heap = BinaryHeap.withRoom(heap, count);
        heap[count++] = element;
        return true;
    }

    @SuppressWarnings("unchecked") // Only elements are stored.
    private E first() {
        return (E) heap[0];
    }

    private E dequeue() {
        E element = first();
        BinaryHeap.removeAt(heap, count, 0, comparator);
        count--;
        return element;
    }

    private boolean removeFound(int slot) {
        if (slot < 0) {
            return false;
        }
        BinaryHeap.removeAt(heap, count, slot, comparator);
        count--;
        return true;
    }

    private Object[] snapshot() {
        return Arrays.copyOf(heap, count);
    }

    private final class HeapIterator extends SnapshotIterator<E> {
        HeapIterator() {
            super(toArray());
        }

        @Override
        public void remove() {
            E element = claimReturned();
            lock.lock();
            try {
                removeFound(BinaryHeap.findIdentical(heap, count, element));
            } finally {
                lock.unlock();
            }
        }
    }

    /** @serialData the comparator or null, each element in no particular order, and null */
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeObject(comparator);
        SerialForm.writeElements(out, toArray());
    }

    @SuppressWarnings("unchecked") // The element type is erased, and cannot be checked.
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        initialize(BinaryHeap.INITIAL_SLOTS, (Comparator<? super E>) in.readObject());
        lock.lock();
        try {
            SerialForm.readElements(in, this::appendUnordered);
            BinaryHeap.heapify(heap, count, comparator);
        } finally {
            lock.unlock();
        }
    }
}
