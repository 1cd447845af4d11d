package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.AbstractQueue;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An unbounded queue whose elements can be taken only once their delay has run out, the least first. It replaces {@link
 * java.util.concurrent.DelayQueue}, and like that class it is not serializable. {@code poll}, {@code take}, {@code
 * remove()} and {@code drainTo} see only elements that are due. All other methods see every element.
 *
 * <h2>Design</h2>
 *
 * <p>The elements form a binary heap in the first {@code count} slots of an array. One lock guards it, and each operation
 * takes effect at once while it holds that lock. Consumers await {@code available}.
 *
 * <p>If every consumer set a timer for the head, all would wake and one would win. So only one does, the <em>leader</em>,
 * and the others wait to be signalled. Two rules make sure that someone is always watching the head. An insertion that
 * makes a new head deposes the leader, whose timer is now too long, and signals a consumer to take its place. And a consumer
 * that leaves, for whatever reason, signals the next one if there are elements and no leader. A removal needs no signal: it
 * can only make the leader wake early, and look again.
 *
 * <p>A waiting consumer holds no reference to the head, which may be removed in the meantime.
 *
 * @param <E> the type of the elements
 */
public class DelayHeapQueue<E extends Delayed> extends AbstractQueue<E> implements BlockingQueue<E> {
    private final int capacity = Integer.MAX_VALUE;
    private final ReentrantLock lock = new ReentrantLock();
    private final Condition available = lock.newCondition();

    private Object[] heap = new Object[BinaryHeap.INITIAL_SLOTS];
    private int count;
    private @Nullable Thread leader;

    /** Creates an empty queue. */
    public DelayHeapQueue() {}

    /** Creates a queue that holds the given elements. */
    public DelayHeapQueue(Collection<? extends E> elements) {
        lock.lock();
        try {
            for (E element : elements) {
                enqueue(requireNonNull(element));
            }
        } finally {
            lock.unlock();
        }
    }

    // Declared so that, as in the JDK's class, a subclass overrides add(Delayed).
    @Override
    public boolean add(E element) {
        return offer(element);
    }

    @Override
    public boolean offer(E element) {
        requireNonNull(element);
        lock.lock();
        try {
            if (enqueue(element) == 0) {
                leader = null;
                available.signal();
            }
            return true;
        } finally {
            lock.unlock();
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
            return isHeadDue() ? dequeue() : null;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public E take() throws InterruptedException {
        lock.lockInterruptibly();
        try {
            while (true) {
                if (count == 0) {
                    available.await();
                    continue;
                }
                long delay = headDelay();
                if (delay <= 0) {
                    return dequeue();
                }
                if (leader == null) {
                    lead(delay);
                } else {
                    available.await();
                }
            }
        } finally {
            passOnLeadership();
            lock.unlock();
        }
    }

    @Override
    public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
        long remaining = unit.toNanos(timeout);
        lock.lockInterruptibly();
        try {
            while (true) {
                long delay = count == 0 ? Long.MAX_VALUE : headDelay();
                if (delay <= 0) {
                    return dequeue();
                }
                if (remaining <= 0) {
                    return null;
                }
                if (count > 0 && leader == null && delay <= remaining) {
                    remaining -= lead(delay);
                } else {
                    remaining = available.awaitNanos(remaining);
                }
            }
        } finally {
            passOnLeadership();
            lock.unlock();
        }
    }

    /** Returns the element that is due first, whether or not it is due yet. */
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
            while (drained < most && isHeadDue()) {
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
            count = BinaryHeap.removeAll(heap, count, doomed, null);
            return true;
        } finally {
            lock.unlock();
        }
    }

    // The methods below need the lock.

    /** Waits as the leader, and returns how many nanoseconds that took. */
    @SuppressWarnings("WaitNotInLoop") // The loop is in the callers.
    private long lead(long delay) throws InterruptedException {
        Thread self = Thread.currentThread();
        leader = self;
        try {
            return delay - available.awaitNanos(delay);
        } finally {
            if (leader == self) {
                leader = null;
            }
        }
    }

    private void passOnLeadership() {
        if (leader == null && count > 0) {
            available.signal();
        }
    }

    private boolean isHeadDue() {
        return count > 0 && headDelay() <= 0;
    }

    private long headDelay() {
        return first().getDelay(NANOSECONDS);
    }

    /** Returns the slot that the element ends up in. */
    private int enqueue(E element) {
        if (count == heap.length) {
            heap = BinaryHeap.withRoom(heap, count);
        }
        int slot = BinaryHeap.insert(heap, count, element, null);
        count++;
        return slot;
    }

    @SuppressWarnings("unchecked") // Only elements are stored.
    private E first() {
        return (E) heap[0];
    }

    private E dequeue() {
        E element = first();
        BinaryHeap.removeAt(heap, count, 0, null);
        count--;
        return element;
    }

    private boolean removeFound(int slot) {
        if (slot < 0) {
            return false;
        }
        BinaryHeap.removeAt(heap, count, slot, null);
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
}
