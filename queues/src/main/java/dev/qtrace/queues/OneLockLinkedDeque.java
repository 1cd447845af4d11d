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
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A double-ended queue in a doubly linked list, with an optional bound. It replaces {@link
 * java.util.concurrent.LinkedBlockingDeque}.
 *
 * <h2>Design</h2>
 *
 * <p>Producers and consumers can meet at either end, so one lock guards the whole list, and each operation takes effect
 * at once while it holds that lock. Producers await {@code notFull} and consumers {@code notEmpty}, whichever end they
 * want. Each insertion signals one consumer and each removal one producer. Nodes are allocated before the lock is taken.
 * As in the JDK's deque, the untimed {@code put} and {@code take} forms notice an interrupt only if they have to wait for
 * room or for an element.
 *
 * <p>A node without an item has been removed, but an iterator may still stand on it. One that left from the middle keeps
 * both links, which lead back into the list. One that left from an end turns its inward link on itself: it keeps no other
 * node alive, and tells an iterator to go on from that end.
 *
 * @param <E> the type of the elements
 */
public class OneLockLinkedDeque<E> extends AbstractQueue<E> implements BlockingDeque<E>, Serializable {
    private static final long serialVersionUID = 1;

    private transient int capacity;
    private transient ReentrantLock lock;
    private transient Condition notEmpty;
    private transient Condition notFull;

    private transient @Nullable Node<E> first;
    private transient @Nullable Node<E> last;
    private transient int count;

    /** Creates an empty deque without a bound. */
    public OneLockLinkedDeque() {
        this(Integer.MAX_VALUE);
    }

    /**
     * Creates an empty, bounded deque.
     *
     * @throws IllegalArgumentException if the capacity is less than 1
     */
    public OneLockLinkedDeque(int capacity) {
        initialize(Arguments.checkCapacity(capacity));
    }

    /** Creates a deque without a bound that holds the given elements, in their iteration order. */
    public OneLockLinkedDeque(Collection<? extends E> elements) {
        this(Integer.MAX_VALUE);
        lock.lock();
        try {
            for (E element : elements) {
                requireRoom(tryLinkLast(new Node<>(element)));
            }
        } finally {
            lock.unlock();
        }
    }

    private void initialize(int capacity) {
        this.capacity = capacity;
        lock = new ReentrantLock();
        notEmpty = lock.newCondition();
        notFull = lock.newCondition();
        VarHandle.releaseFence();
    }

    @Override
    public boolean offerFirst(E element) {
        Node<E> node = new Node<>(element);
        lock.lock();
        try {
            return tryLinkFirst(node);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean offerLast(E element) {
        Node<E> node = new Node<>(element);
        lock.lock();
        try {
            return tryLinkLast(node);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void putFirst(E element) throws InterruptedException {
        Node<E> node = new Node<>(element);
        lock.lock();
        try {
            while (!tryLinkFirst(node)) {
                notFull.await();
            }
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void putLast(E element) throws InterruptedException {
        Node<E> node = new Node<>(element);
        lock.lock();
        try {
            while (!tryLinkLast(node)) {
                notFull.await();
            }
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean offerFirst(E element, long timeout, TimeUnit unit) throws InterruptedException {
        Node<E> node = new Node<>(element);
        long remaining = unit.toNanos(timeout);
        lock.lockInterruptibly();
        try {
            while (!tryLinkFirst(node)) {
                if (remaining <= 0) {
                    return false;
                }
                remaining = notFull.awaitNanos(remaining);
            }
            return true;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean offerLast(E element, long timeout, TimeUnit unit) throws InterruptedException {
        Node<E> node = new Node<>(element);
        long remaining = unit.toNanos(timeout);
        lock.lockInterruptibly();
        try {
            while (!tryLinkLast(node)) {
                if (remaining <= 0) {
                    return false;
                }
                remaining = notFull.awaitNanos(remaining);
            }
            return true;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E pollFirst() {
        lock.lock();
        try {
            return first == null ? null : unlink(first);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E pollLast() {
        lock.lock();
        try {
            return last == null ? null : unlink(last);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public E takeFirst() throws InterruptedException {
        lock.lock();
        try {
            while (first == null) {
                notEmpty.await();
            }
            return unlink(first);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public E takeLast() throws InterruptedException {
        lock.lock();
        try {
            while (last == null) {
                notEmpty.await();
            }
            return unlink(last);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E pollFirst(long timeout, TimeUnit unit) throws InterruptedException {
        long remaining = unit.toNanos(timeout);
        lock.lockInterruptibly();
        try {
            while (first == null) {
                if (remaining <= 0) {
                    return null;
                }
                remaining = notEmpty.awaitNanos(remaining);
            }
            return unlink(first);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E pollLast(long timeout, TimeUnit unit) throws InterruptedException {
        long remaining = unit.toNanos(timeout);
        lock.lockInterruptibly();
        try {
            while (last == null) {
                if (remaining <= 0) {
                    return null;
                }
                remaining = notEmpty.awaitNanos(remaining);
            }
            return unlink(last);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E peekFirst() {
        lock.lock();
        try {
            return first == null ? null : first.item;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public @Nullable E peekLast() {
        lock.lock();
        try {
            return last == null ? null : last.item;
        } finally {
            lock.unlock();
        }
    }

    // The forms that throw.

    @Override
    public void addFirst(E element) {
        requireRoom(offerFirst(element));
    }

    @Override
    public void addLast(E element) {
        requireRoom(offerLast(element));
    }

    @Override
    public E removeFirst() {
        return requireElement(pollFirst());
    }

    @Override
    public E removeLast() {
        return requireElement(pollLast());
    }

    @Override
    public E getFirst() {
        return requireElement(peekFirst());
    }

    @Override
    public E getLast() {
        return requireElement(peekLast());
    }

    // As a queue: in at the last end, out at the first. As a stack: in and out at the first.

    @Override
    public boolean add(E element) {
        addLast(element);
        return true;
    }

    @Override
    public boolean offer(E element) {
        return offerLast(element);
    }

    @Override
    public void put(E element) throws InterruptedException {
        putLast(element);
    }

    @Override
    public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
        return offerLast(element, timeout, unit);
    }

    @Override
    public E remove() {
        return removeFirst();
    }

    @Override
    public @Nullable E poll() {
        return pollFirst();
    }

    @Override
    public E take() throws InterruptedException {
        return takeFirst();
    }

    @Override
    public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
        return pollFirst(timeout, unit);
    }

    @Override
    public E element() {
        return getFirst();
    }

    @Override
    public @Nullable E peek() {
        return peekFirst();
    }

    @Override
    public void push(E element) {
        addFirst(element);
    }

    @Override
    public E pop() {
        return removeFirst();
    }

    // As a collection.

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
        lock.lock();
        try {
            return capacity - count;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean contains(@Nullable Object wanted) {
        if (wanted == null) {
            return false;
        }
        lock.lock();
        try {
            return find(wanted, Direction.FORWARD) != null;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean remove(@Nullable Object unwanted) {
        return removeFirstOccurrence(unwanted);
    }

    @Override
    public boolean removeFirstOccurrence(@Nullable Object unwanted) {
        return unwanted != null && removeOccurrence(unwanted, Direction.FORWARD);
    }

    @Override
    public boolean removeLastOccurrence(@Nullable Object unwanted) {
        return unwanted != null && removeOccurrence(unwanted, Direction.BACKWARD);
    }

    @Override
    public void clear() {
        lock.lock();
        try {
            while (first != null) {
                unlink(first);
            }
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
            while (drained < most && first != null) {
                Node<E> node = first;
                sink.add(node.item); // First, so that an element which the sink refuses stays here.
                // The sink may have removed it, or have waited in this queue and so let another consumer take it.
                if (node.item != null) {
                    unlink(node);
                }
                drained++;
            }
            return drained;
        } finally {
            lock.unlock();
        }
    }

    @Override
    public Object[] toArray() {
        lock.lock();
        try {
            Object[] snapshot = new Object[count];
            int position = 0;
            for (Node<E> node = first; node != null; node = node.next) {
                snapshot[position++] = node.item;
            }
            return snapshot;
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

    @Override
    public Iterator<E> iterator() {
        return new NodeIterator(Direction.FORWARD);
    }

    @Override
    public Iterator<E> descendingIterator() {
        return new NodeIterator(Direction.BACKWARD);
    }

    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.spliterator(this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
    }

    private boolean removeOccurrence(Object unwanted, Direction direction) {
        lock.lock();
        try {
            Node<E> node = find(unwanted, direction);
            if (node == null) {
                return false;
            }
            unlink(node);
            return true;
        } finally {
            lock.unlock();
        }
    }

    private static void requireRoom(boolean inserted) {
        if (!inserted) {
            throw new IllegalStateException("Deque full");
        }
    }

    private E requireElement(@Nullable E element) {
        if (element == null) {
            throw new NoSuchElementException();
        }
        return element;
    }

    // The methods below need the lock.

    private boolean tryLinkFirst(Node<E> node) {
        if (count == capacity) {
            return false;
        }
        if (first == null) {
            last = node;
        } else {
            node.next = first;
            first.previous = node;
        }
        first = node;
        count++;
        notEmpty.signal();
        return true;
    }

    private boolean tryLinkLast(Node<E> node) {
        if (count == capacity) {
            return false;
        }
        if (last == null) {
            first = node;
        } else {
            node.previous = last;
            last.next = node;
        }
        last = node;
        count++;
        notEmpty.signal();
        return true;
    }

    private E unlink(Node<E> node) {
        E element = requireNonNull(node.item);
        Node<E> previous = node.previous;
        Node<E> next = node.next;
        node.item = null;
        if (previous == null) {
            first = next;
            node.next = node;
        } else {
            previous.next = next;
        }
        if (next == null) {
            last = previous;
            node.previous = node;
        } else {
            next.previous = previous;
        }
        count--;
        notFull.signal();
        return element;
    }

    private @Nullable Node<E> find(Object wanted, Direction direction) {
        Node<E> node = start(direction);
        while (node != null && !wanted.equals(node.item)) {
            node = node.neighbour(direction);
        }
        return node;
    }

    private @Nullable Node<E> start(Direction direction) {
        return direction == Direction.FORWARD ? first : last;
    }

    private enum Direction {
        FORWARD,
        BACKWARD
    }

    private static final class Node<E> {
        @Nullable
        E item;

        @Nullable
        Node<E> previous;

        @Nullable
        Node<E> next;

        Node(E item) {
            this.item = requireNonNull(item);
        }

        @Nullable
        Node<E> neighbour(Direction direction) {
            return direction == Direction.FORWARD ? next : previous;
        }
    }

    /** Reads one element ahead, so that {@code next} can keep the promise of {@code hasNext}. */
    private final class NodeIterator implements Iterator<E> {
        private final Direction direction;
        private @Nullable Node<E> upcomingNode;
        private @Nullable E upcoming;
        private @Nullable Node<E> returned;

        NodeIterator(Direction direction) {
            this.direction = direction;
            lock.lock();
            try {
                standOn(start(direction));
            } finally {
                lock.unlock();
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
            returned = node;
            lock.lock();
            try {
                do {
                    Node<E> neighbour = node.neighbour(direction);
                    node = neighbour == node ? start(direction) : neighbour;
                } while (node != null && node.item == null);
                standOn(node);
            } finally {
                lock.unlock();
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
            lock.lock();
            try {
                if (node.item != null) {
                    unlink(node);
                }
            } finally {
                lock.unlock();
            }
        }

        private void standOn(@Nullable Node<E> node) {
            upcomingNode = node;
            upcoming = node == null ? null : node.item;
        }
    }

    /** @serialData the capacity (int), each element from first to last, and null */
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeInt(capacity);
        SerialForm.writeElements(out, toArray());
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        initialize(SerialForm.readCapacity(in));
        lock.lock();
        try {
            SerialForm.readElements(in, (E element) -> tryLinkLast(new Node<>(element)));
        } finally {
            lock.unlock();
        }
    }
}
