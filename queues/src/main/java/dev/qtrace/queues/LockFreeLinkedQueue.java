package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.Spliterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * An unbounded first-in-first-out queue that never blocks. It replaces {@link
 * java.util.concurrent.ConcurrentLinkedQueue}. {@link #size} walks the whole list; {@link #isEmpty} does not.
 *
 * <h2>Design</h2>
 *
 * <p>This is Michael and Scott's queue, adapted to a garbage collector and to removal from the middle. Two CASes decide
 * everything. An element is inserted when a CAS changes the last node's {@code next} from null to its node. It is removed
 * when a CAS changes its node's {@code item} to null; the node is then <em>dead</em>, for good. A thread that loses either
 * CAS moves on to the next node, and its loss means that another has made progress.
 *
 * <p>The rest is housekeeping, and may fail without harm. Every live node can be reached from {@code head}, and only the
 * last node has a null {@code next}. Both {@code head} and {@code tail} lag: an operation moves them only if it had to
 * take a step from them, which saves every second CAS. The tail may even fall behind the head. Dead nodes in the middle are
 * bypassed by whoever walks past, but the last node always stays, since a producer may be linking to it.
 *
 * <p>When the head moves, the node that it leaves links to itself. So it keeps no later node alive, and a thread that still
 * stands on it learns that it has been overtaken, and goes on from the head.
 *
 * @param <E> the type of the elements
 */
public class LockFreeLinkedQueue<E> extends AbstractQueue<E> implements Queue<E>, Serializable {
    private static final long serialVersionUID = 1;
    private static final VarHandle HEAD = FieldHandles.find(MethodHandles.lookup(), "head", Node.class);
    private static final VarHandle TAIL = FieldHandles.find(MethodHandles.lookup(), "tail", Node.class);

    private transient volatile Node<E> head;
    private transient volatile Node<E> tail;

    /** Creates an empty queue. */
    public LockFreeLinkedQueue() {
        initialize();
    }

    /** Creates a queue that holds the given elements, in their iteration order. */
    public LockFreeLinkedQueue(Collection<? extends E> elements) {
        this();
        for (E element : elements) {
            appendUnshared(requireNonNull(element));
        }
    }

    private void initialize() {
        Node<E> dead = new Node<>(null);
        head = dead;
        tail = dead;
    }

    @Override
    public boolean offer(E element) {
        Node<E> node = new Node<>(requireNonNull(element));
        append(node, node);
        return true;
    }

    /** Inserts all of the elements in one step, so that no other producer's element comes between them. */
    @Override
    public boolean addAll(Collection<? extends E> elements) {
        Arguments.checkOther(elements, this);
        Node<E> anchor = new Node<>(null);
        Node<E> last = anchor;
        for (E element : elements) {
            Node<E> node = new Node<>(requireNonNull(element));
            last.linkTo(node);
            last = node;
        }
        Node<E> first = anchor.next;
        if (first == null) {
            return false;
        }
        append(first, last);
        return true;
    }

    @Override
    public @Nullable E poll() {
        Node<E> start = head;
        Node<E> node = start;
        while (true) {
            E element = node.item;
            if (element != null && node.casItem(element, null)) {
                if (node != start) {
                    // If the node links to itself by now, the head has moved on, and the CAS on it fails.
                    Node<E> next = node.next;
                    moveHead(start, next == null ? node : next);
                }
                return element;
            }
            Node<E> next = node.next;
            if (next == null) {
                moveHead(start, node);
                return null;
            }
            if (next == node) {
                start = head;
                node = start;
            } else {
                node = next;
            }
        }
    }

    @Override
    public @Nullable E peek() {
        for (Node<E> node = firstLive(); node != null; node = firstLive()) {
            E element = node.item;
            if (element != null) {
                return element;
            }
        }
        return null;
    }

    @Override
    public boolean isEmpty() {
        return firstLive() == null;
    }

    /** Counts the elements by walking the list. While other threads change the queue, the result is an estimate. */
    @Override
    public int size() {
        int size = 0;
        Node<E> node = firstLive();
        while (node != null && size < Integer.MAX_VALUE) {
            if (node.item != null) {
                size++;
            }
            Node<E> next = node.next;
            if (next == node) {
                size = 0; // Overtaken: all that was counted has left.
                node = firstLive();
            } else {
                node = next;
            }
        }
        return size;
    }

    @Override
    public boolean contains(@Nullable Object wanted) {
        if (wanted == null) {
            return false;
        }
        for (Node<E> node = firstLive(); node != null; node = liveAfter(node)) {
            E element = node.item;
            if (element != null && wanted.equals(element)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean remove(@Nullable Object unwanted) {
        if (unwanted == null) {
            return false;
        }
        Node<E> passed = null;
        for (Node<E> node = firstLive(); node != null; node = liveAfter(node)) {
            E element = node.item;
            if (element != null && unwanted.equals(element) && tryRemove(passed, node, element)) {
                return true;
            }
            passed = node;
        }
        return false;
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
        removeWhere(element -> true);
    }

    @Override
    public Object[] toArray() {
        List<E> elements = new ArrayList<>();
        for (Node<E> node = firstLive(); node != null; node = liveAfter(node)) {
            E element = node.item;
            if (element != null) {
                elements.add(element);
            }
        }
        return elements.toArray();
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
        return LateSpliterator.overIterator(this);
    }

    /** Links a chain of new nodes behind the last node. */
    private void append(Node<E> first, Node<E> last) {
        Node<E> start = tail;
        Node<E> node = start;
        while (true) {
            Node<E> next = node.next;
            if (next == null) {
                if (node.casNext(null, first)) {
                    if (node != start || first != last) {
                        casTail(start, last); // If this fails, another producer has moved the tail.
                    }
                    return;
                }
            } else if (node == start && next != node) {
                node = next;
            } else {
                // Two steps behind, or overtaken by the head. A newer tail is the shortest way on.
                Node<E> latest = tail;
                if (latest != start) {
                    start = latest;
                    node = latest;
                } else {
                    node = next == node ? head : next;
                }
            }
        }
    }

    /** Fills a queue that no other thread can see yet. */
    private boolean appendUnshared(E element) {
        Node<E> node = new Node<>(element);
        tail.linkTo(node);
        tail = node;
        return true;
    }

    private boolean removeWhere(Predicate<? super E> filter) {
        boolean removed = false;
        Node<E> passed = null;
        for (Node<E> node = firstLive(); node != null; node = liveAfter(node)) {
            E element = node.item;
            if (element != null && filter.test(element) && tryRemove(passed, node, element)) {
                removed = true;
            } else {
                passed = node;
            }
        }
        return removed;
    }

    /** Removes a node's element, and bypasses the node by walking past it from an earlier one, or else from the head. */
    private boolean tryRemove(@Nullable Node<E> earlier, Node<E> node, E element) {
        if (!node.casItem(element, null)) {
            return false;
        }
        if (earlier == null) {
            firstLive();
        } else {
            liveAfter(earlier);
        }
        return true;
    }

    /** Returns the first node that was seen alive, and moves the head up to it. */
    private @Nullable Node<E> firstLive() {
        Node<E> start = head;
        Node<E> node = start;
        while (node.item == null) {
            Node<E> next = node.next;
            if (next == null) {
                moveHead(start, node);
                return null;
            }
            if (next == node) {
                start = head;
                node = start;
            } else {
                node = next;
            }
        }
        moveHead(start, node);
        return node;
    }

    /** Returns the next node that was seen alive, and bypasses the dead ones on the way. */
    private @Nullable Node<E> liveAfter(Node<E> origin) {
        Node<E> successor = origin.next;
        if (successor == null) {
            return null;
        }
        if (successor == origin) {
            return firstLive();
        }
        Node<E> node = successor;
        boolean live = node.item != null;
        while (!live) {
            Node<E> next = node.next;
            if (next == null) {
                break;
            }
            if (next == node) {
                return firstLive();
            }
            node = next;
            live = node.item != null;
        }
        if (node != successor) {
            // A race with a neighbour's bypass can link a dead node in again, but never drops a live one.
            origin.casNext(successor, node);
        }
        return live ? node : null;
    }

    private void moveHead(Node<E> from, Node<E> to) {
        if (from != to && casHead(from, to)) {
            from.linkTo(from);
        }
    }

    private boolean casHead(Node<E> expected, Node<E> node) {
        return HEAD.compareAndSet(this, expected, node);
    }

    private boolean casTail(Node<E> expected, Node<E> node) {
        return TAIL.compareAndSet(this, expected, node);
    }

    private static final class Node<E> {
        private static final VarHandle ITEM = FieldHandles.find(MethodHandles.lookup(), "item", Object.class);
        private static final VarHandle NEXT = FieldHandles.find(MethodHandles.lookup(), "next", Node.class);

        volatile @Nullable E item;
        volatile @Nullable Node<E> next;

        Node(@Nullable E item) {
            ITEM.set(this, item); // A plain write will do: the CAS that links the node publishes it.
        }

        /** Sets the link of a node that no producer can be linking to. */
        void linkTo(Node<E> node) {
            NEXT.setRelease(this, node);
        }

        boolean casItem(E expected, @Nullable E element) {
            return ITEM.compareAndSet(this, expected, element);
        }

        boolean casNext(@Nullable Node<E> expected, Node<E> node) {
            return NEXT.compareAndSet(this, expected, node);
        }
    }

    /** Reads one element ahead, so that {@code next} can keep the promise of {@code hasNext}. */
    private final class NodeIterator implements Iterator<E> {
        private @Nullable Node<E> upcomingNode;
        private @Nullable E upcoming;
        private @Nullable Node<E> returned;

        /** The last node that was passed and not removed. */
        private @Nullable Node<E> passed;

        NodeIterator() {
            advanceTo(firstLive());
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
            advanceTo(liveAfter(node));
            return element;
        }

        @Override
        public void remove() {
            Node<E> node = returned;
            if (node == null) {
                throw new IllegalStateException("remove() must follow next()");
            }
            returned = null;
            E element = node.item;
            if (element != null) {
                tryRemove(passed, node, element);
            }
        }

        private void advanceTo(@Nullable Node<E> candidate) {
            for (Node<E> node = candidate; node != null; node = liveAfter(node)) {
                upcoming = node.item;
                if (upcoming != null) {
                    upcomingNode = node;
                    return;
                }
            }
            upcomingNode = null;
            upcoming = null;
        }
    }

    /** @serialData each element from head to tail, and null */
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        SerialForm.writeElements(out, toArray());
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        initialize();
        SerialForm.readElements(in, this::appendUnshared);
    }
}
