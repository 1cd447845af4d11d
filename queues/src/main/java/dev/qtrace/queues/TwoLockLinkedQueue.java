package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.Collection;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A first-in-first-out queue in a linked list, with an optional bound, whose producers and consumers do not hold each
 * other up. It replaces {@link java.util.concurrent.LinkedBlockingQueue}.
 *
 * <h2>Design</h2>
 *
 * <p>The list begins with a dummy node, so that even an empty one has two ends to work on: {@code putLock} guards
 * {@code tail}, and {@code takeLock} guards {@code head}. The two sides share only the atomic {@code count}. A producer
 * links its node and then raises the count. That is when the insertion takes effect, and it is what makes the node visible
 * to a consumer, which reads the count before it follows the link. A removal takes effect when it lowers the count.
 *
 * <p>To signal the other side takes the other side's lock, so it is done only when the queue stops being empty or stops
 * being full, and then for one waiter. That waiter passes the signal on: a consumer that leaves elements behind signals
 * the next consumer, and a producer that leaves room signals the next producer. A thread frees its own lock before it
 * crosses over. Whatever walks the list holds both locks, and takes {@code putLock} first.
 *
 * <p>A node without an item is the dummy or has been removed. One that left by the head links to itself: it keeps no later
 * node alive, and tells an iterator to go on from the head. One that left from the middle keeps its link for iterators.
 *
 * @param <E> the type of the elements
 */
public class TwoLockLinkedQueue<E> extends AbstractQueue<E> implements BlockingQueue<E>, Serializable {
    private static final long serialVersionUID = 1;

    private transient int capacity;
    private transient AtomicInteger count;

    private transient ReentrantLock takeLock;
    private transient Condition notEmpty;
    private transient End<E> head;

    private transient ReentrantLock putLock;
    private transient Condition notFull;
    private transient End<E> tail;

    /** Creates an empty queue without a bound. */
    public TwoLockLinkedQueue() {
        this(Integer.MAX_VALUE);
    }

    /**
     * Creates an empty, bounded queue.
     *
     * @throws IllegalArgumentException if the capacity is less than 1
     */
    public TwoLockLinkedQueue(int capacity) {
        initialize(Arguments.checkCapacity(capacity));
    }

    /** Creates a queue without a bound that holds the given elements, in their iteration order. */
    public TwoLockLinkedQueue(Collection<? extends E> elements) {
        this(Integer.MAX_VALUE);
        putLock.lock();
        try {
            for (E element : elements) {
                if (!tryAppend(requireNonNull(element))) {
                    throw new IllegalStateException("the queue is full");
                }
            }
        } finally {
            putLock.unlock();
        }
    }

    private void initialize(int capacity) {
        this.capacity = capacity;
        Node<E> dummy = new Node<>(null);
        head = new End<>(dummy);
        takeLock = new ReentrantLock();
        notEmpty = takeLock.newCondition();
        count = new AtomicInteger();
        putLock = new ReentrantLock();
        notFull = putLock.newCondition();
        tail = new End<>(dummy);
        VarHandle.releaseFence();
    }

    @Override
    public boolean offer(E element) {
        requireNonNull(element);
        if (isFull()) {
            return false;
        }
        Node<E> node = new Node<>(element);
        int before;
        putLock.lock();
        try {
            if (isFull()) {
                return false;
            }
            before = enqueue(node);
        } finally {
            putLock.unlock();
        }
        afterInsertion(before);
        return true;
    }

    @Override
    public void put(E element) throws InterruptedException {
        Node<E> node = new Node<>(requireNonNull(element));
        int before;
        putLock.lockInterruptibly();
        try {
            while (isFull()) {
                notFull.await();
            }
            before = enqueue(node);
        } finally {
            putLock.unlock();
        }
        afterInsertion(before);
    }

    @Override
    public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
        requireNonNull(element);
        long remaining = unit.toNanos(timeout);
        int before;
        putLock.lockInterruptibly();
        try {
            while (isFull()) {
                if (remaining <= 0) {
                    return false;
                }
                remaining = notFull.awaitNanos(remaining);
            }
            before = enqueue(new Node<>(element));
        } finally {
            putLock.unlock();
        }
        afterInsertion(before);
        return true;
    }

    @Override
    public @Nullable E poll() {
        if (count.get() == 0) {
            return null;
        }
        E element;
        int before;
        takeLock.lock();
        try {
            if (count.get() == 0) {
                return null;
            }
            element = unlinkFirst();
            before = countOut(1);
        } finally {
            takeLock.unlock();
        }
        afterRemoval(before);
        return element;
    }

    @Override
    public E take() throws InterruptedException {
        E element;
        int before;
        takeLock.lockInterruptibly();
        try {
            while (count.get() == 0) {
                notEmpty.await();
            }
            element = unlinkFirst();
            before = countOut(1);
        } finally {
            takeLock.unlock();
        }
        afterRemoval(before);
        return element;
    }

    @Override
    public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
        long remaining = unit.toNanos(timeout);
        E element;
        int before;
        takeLock.lockInterruptibly();
        try {
            while (count.get() == 0) {
                if (remaining <= 0) {
                    return null;
                }
                remaining = notEmpty.awaitNanos(remaining);
            }
            element = unlinkFirst();
            before = countOut(1);
        } finally {
            takeLock.unlock();
        }
        afterRemoval(before);
        return element;
    }

    @Override
    public @Nullable E peek() {
        if (count.get() == 0) {
            return null;
        }
        takeLock.lock();
        try {
            return count.get() == 0 ? null : firstElement();
        } finally {
            takeLock.unlock();
        }
    }

    @Override
    public int size() {
        return count.get();
    }

    @Override
    public int remainingCapacity() {
        return capacity - count.get();
    }

    @Override
    public boolean contains(@Nullable Object wanted) {
        if (wanted == null) {
            return false;
        }
        lockBoth();
        try {
            for (Node<E> node = head.node.next; node != null; node = node.next) {
                if (wanted.equals(node.item)) {
                    return true;
                }
            }
            return false;
        } finally {
            unlockBoth();
        }
    }

    @Override
    public boolean remove(@Nullable Object unwanted) {
        if (unwanted == null) {
            return false;
        }
        lockBoth();
        try {
            Node<E> previous = head.node;
            for (Node<E> node = head.node.next; node != null; node = node.next) {
                if (unwanted.equals(node.item)) {
                    unlink(previous, node);
                    return true;
                }
                previous = node;
            }
            return false;
        } finally {
            unlockBoth();
        }
    }

    @Override
    public void clear() {
        lockBoth();
        try {
            while (head.node != tail.node) {
                unlinkFirst();
            }
            if (count.getAndSet(0) == capacity) {
                notFull.signal();
            }
        } finally {
            unlockBoth();
        }
    }

    @Override
    public int drainTo(Collection<? super E> sink) {
        return drainTo(sink, Integer.MAX_VALUE);
    }

    @Override
    public int drainTo(Collection<? super E> sink, int limit) {
        Arguments.checkOther(sink, this);
        int drained = 0;
        takeLock.lock();
        try {
            int wanted = Math.min(limit, count.get());
            while (drained < wanted) {
                sink.add(firstElement()); // First, so that an element which the sink refuses stays here.
                unlinkFirst();
                drained++;
            }
            return drained;
        } finally {
            int before = drained == 0 ? 0 : countOut(drained);
            takeLock.unlock();
            afterRemoval(before);
        }
    }

    @Override
    public Object[] toArray() {
        lockBoth();
        try {
            Object[] snapshot = new Object[count.get()];
            int position = 0;
            for (Node<E> node = head.node.next; node != null; node = node.next) {
                snapshot[position++] = node.item;
            }
            return snapshot;
        } finally {
            unlockBoth();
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

    @Override
    public Iterator<E> iterator() {
        return new NodeIterator();
    }

    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.spliterator(this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
    }

    private boolean isFull() {
        return count.get() == capacity;
    }

    /** Needs {@code putLock} and room. Returns the count as it was before. */
    private int enqueue(Node<E> node) {
        tail.node.next = node;
        tail.node = node;
        int before = count.getAndIncrement();
        if (before + 1 < capacity) {
            notFull.signal();
        }
        return before;
    }

    /** Needs {@code putLock}, and fills a new queue, for which no consumer waits yet. */
    private boolean tryAppend(E element) {
        if (isFull()) {
            return false;
        }
        enqueue(new Node<>(element));
        return true;
    }

    /** Needs {@code takeLock} and an element. */
    private E firstElement() {
        return requireNonNull(requireNonNull(head.node.next).item);
    }

    /** Needs {@code takeLock} and an element. The element's node becomes the dummy. */
    private E unlinkFirst() {
        Node<E> dummy = head.node;
        Node<E> first = requireNonNull(dummy.next);
        E element = requireNonNull(first.item);
        first.item = null;
        head.node = first;
        dummy.next = dummy;
        return element;
    }

    /** Needs {@code takeLock}. Returns the count as it was before. */
    private int countOut(int removed) {
        int before = count.getAndAdd(-removed);
        if (before > removed) {
            notEmpty.signal();
        }
        return before;
    }

    /** Needs both locks. */
    private void unlink(Node<E> previous, Node<E> node) {
        node.item = null;
        previous.next = node.next;
        if (tail.node == node) {
            tail.node = previous;
        }
        if (count.getAndDecrement() == capacity) {
            notFull.signal();
        }
    }

    private void afterInsertion(int countBefore) {
        if (countBefore == 0) {
            takeLock.lock();
            try {
                notEmpty.signal();
            } finally {
                takeLock.unlock();
            }
        }
    }

    private void afterRemoval(int countBefore) {
        if (countBefore == capacity) {
            putLock.lock();
            try {
                notFull.signal();
            } finally {
                putLock.unlock();
            }
        }
    }

    private void lockBoth() {
        putLock.lock();
        takeLock.lock();
    }

    private void unlockBoth() {
        takeLock.unlock();
        putLock.unlock();
    }

    /** Apart from the queue's own fields, which both sides read all the time, so that to move it disturbs only one side. */
    private static final class End<E> {
        Node<E> node;

        End(Node<E> node) {
            this.node = node;
        }
    }

    private static final class Node<E> {
        @Nullable
        E item;

        @Nullable
        Node<E> next;

        Node(@Nullable E item) {
            this.item = item;
        }
    }

    /** Reads one element ahead, so that {@code next} can keep the promise of {@code hasNext}. */
    private final class NodeIterator implements Iterator<E> {
        private @Nullable Node<E> upcomingNode;
        private @Nullable E upcoming;
        private @Nullable Node<E> returned;

        /** The last node that was passed and not removed. It saves {@code remove} a search from the head. */
        private @Nullable Node<E> passed;

        NodeIterator() {
            lockBoth();
            try {
                advanceFrom(head.node);
            } finally {
                unlockBoth();
            }
        }

        @Override
        public boolean hasNext() {
            return upcoming != null;
        }

        @Override
        public E next() {
            Node<E> node = upcomingNode;
            E element = upcoming;
            if (node == null || element == null) {
                throw new NoSuchElementException();
            }
            if (returned != null) {
                passed = returned;
            }
            returned = node;
            lockBoth();
            try {
                advanceFrom(node);
            } finally {
                unlockBoth();
            }
            return element;
        }

        @Override
        public void remove() {
            Node<E> node = returned;
            if (node == null) {
                throw new IllegalStateException("remove() must follow next()");
            }
            returned = null;
            lockBoth();
            try {
                if (node.item != null) {
                    Node<E> previous = passed != null && passed.item != null ? passed : head.node;
                    while (previous.next != node) {
                        previous = requireNonNull(previous.next);
                    }
                    unlink(previous, node);
                }
            } finally {
                unlockBoth();
            }
        }

        private void advanceFrom(Node<E> start) {
            Node<E> node = start;
            do {
                node = node.next == node ? head.node.next : node.next;
            } while (node != null && node.item == null);
            upcomingNode = node;
            upcoming = node == null ? null : node.item;
        }
    }

    /** @serialData the capacity (int), each element from head to tail, and null */
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeInt(capacity);
        SerialForm.writeElements(out, toArray());
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        initialize(SerialForm.readCapacity(in));
        putLock.lock();
        try {
            SerialForm.readElements(in, this::tryAppend);
        } finally {
            putLock.unlock();
        }
    }
}
