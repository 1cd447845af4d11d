package dev.qtrace.queues;

import static dev.qtrace.queues.ParkingLine.FOREVER;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.BitSet;
import java.util.Collection;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A bounded first-in-first-out queue whose producers and consumers claim slots by CAS, and park when it is full or empty.
 * It replaces an unfair {@link java.util.concurrent.ArrayBlockingQueue} whose lock is contended.
 *
 * <p>A filter, an {@code equals} or a sink of {@code drainTo} may read the queue that calls it, and insert into it. If it
 * tries to remove an element, it gets a {@link ConcurrentModificationException}.
 *
 * <h2>Design</h2>
 *
 * <p>Two counters, {@code head} and {@code tail}, only ever rise. The queue's elements are those at the positions from
 * the head up to the tail, and there are never more than the capacity. A position's low bits are its slot in an array. An
 * insertion takes effect at the CAS that raises the tail, and a removal at the one that raises the head. Only the
 * counters say whether the queue is full or empty. Each side keeps its last reading of the other's counter, and reads it
 * again only when that reading would stop it, so the two sides seldom touch the same cache line. A side that finds itself
 * on the heels of a fast one pauses for a microsecond or two, so that this stays true.
 *
 * <p>A slot is written just after the CAS: the producer stores its element, the consumer null. A producer claims a position
 * only after it has seen that the slot's last position is claimed by a consumer, and then that the slot is null. A
 * consumer claims one only after it has seen that a producer has, and then that the slot is not null. So the two take
 * strict turns at each slot, and slots need no sequence numbers. A thread that meets a slot which is claimed but not yet
 * written waits for it, deaf to timeouts and interrupts: to answer "empty" would hide the finished insertions behind it.
 * The queue is thus not lock-free, but one thread can hold up others only between those two instructions.
 *
 * <p>Whatever looks beyond the first element, or must see an element before it removes it, <em>holds the head</em>: it
 * takes the lock, and sets a bit in the head that makes every consumer's CAS fail. Consumers that see the bit line up for
 * the lock. Producers go on. A removal from the middle moves the earlier elements towards the tail and raises the head,
 * which is when it takes effect. So a consumer that read a slot before the move loses its CAS after it.
 *
 * <p>An iterator remembers a <em>ticket</em>, the position at which an element was inserted. Tickets rise from head to
 * tail, so it finds its place again by binary search. They are stored only for elements that have moved, and only once
 * the queue has been iterated, at eight bytes a slot.
 *
 * <p>A thread that finds the queue full or empty spins briefly, and then parks in its side's {@code ParkingLine}, whose
 * note shows why no wake-up is lost. A newcomer can overtake it.
 *
 * @param <E> the type of the elements
 */
public class CasRingQueue<E> extends AbstractQueue<E> implements BlockingQueue<E>, Serializable {
    private static final long serialVersionUID = 1;
    private static final long NO_TICKET = -1;

    private transient int capacity;
    private transient CasRing<E> ring;
    private transient ReentrantLock headLock;
    private transient ReentrantLock parkingLock;
    private transient ParkingLine producers;
    private transient ParkingLine consumers;

    /**
     * Creates an empty queue. The capacity is exact, though the array's length is the next power of two.
     *
     * @throws IllegalArgumentException if the capacity is less than 1 or more than 2<sup>30</sup>
     */
    public CasRingQueue(int capacity) {
        if (Arguments.checkCapacity(capacity) > CasRing.MAX_CAPACITY) {
            throw new IllegalArgumentException(tooLarge(capacity));
        }
        initialize(capacity);
    }

    private static String tooLarge(int capacity) {
        return "capacity must be at most " + CasRing.MAX_CAPACITY + ", but is " + capacity;
    }

    private void initialize(int capacity) {
        this.capacity = capacity;
        ring = new CasRing<>(capacity);
        headLock = new ReentrantLock();
        parkingLock = new ReentrantLock();
        producers = new ParkingLine(this, parkingLock, ring::hasRoom);
        consumers = new ParkingLine(this, parkingLock, ring::hasElements);
        VarHandle.releaseFence();
    }

    @Override
    public boolean offer(E element) {
        return tryEnqueue(requireNonNull(element));
    }

    @Override
    public void put(E element) throws InterruptedException {
        requireNonNull(element);
        checkInterrupt();
        if (!tryEnqueue(element)) {
            enqueueWithin(FOREVER, element);
        }
    }

    @Override
    public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
        requireNonNull(element);
        long nanos = unit.toNanos(timeout);
        checkInterrupt();
        return tryEnqueue(element) || (nanos > 0 && enqueueWithin(nanos, element));
    }

    @Override
    public @Nullable E poll() {
        Object first = ring.tryRemove();
        if (first == CasRing.HELD) {
            headLock.lock();
            first = removeAndUnlock();
        }
        return dequeued(first);
    }

    @Override
    public E take() throws InterruptedException {
        checkInterrupt();
        E element = tryDequeue();
        return element != null ? element : requireNonNull(dequeueWithin(FOREVER));
    }

    @Override
    public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
        long nanos = unit.toNanos(timeout);
        checkInterrupt();
        E element = tryDequeue();
        return element != null || nanos <= 0 ? element : dequeueWithin(nanos);
    }

    @Override
    public @Nullable E peek() {
        Object first = ring.tryPeek();
        if (first != CasRing.HELD) {
            return asElement(first);
        }
        holdHead();
        try {
            return ring.hasElements() ? ring.elementAt(ring.head()) : null;
        } finally {
            releaseHead();
        }
    }

    @Override
    public int size() {
        return ring.size();
    }

    @Override
    public boolean isEmpty() {
        return !ring.hasElements();
    }

    @Override
    public int remainingCapacity() {
        return capacity - ring.size();
    }

    @Override
    public boolean contains(@Nullable Object wanted) {
        if (wanted == null) {
            return false;
        }
        holdHead();
        try {
            return find(wanted) >= 0;
        } finally {
            releaseHead();
        }
    }

    @Override
    public boolean remove(@Nullable Object unwanted) {
        if (unwanted == null) {
            return false;
        }
        holdHead();
        try {
            long position = find(unwanted);
            if (position >= 0) {
                removeAt(position);
            }
            return position >= 0;
        } finally {
            releaseHead();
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
        removeWhere(element -> true);
    }

    @Override
    public int drainTo(Collection<? super E> sink) {
        return drainTo(sink, Integer.MAX_VALUE);
    }

    @Override
    public int drainTo(Collection<? super E> sink, int limit) {
        Arguments.checkOther(sink, this);
        if (limit <= 0 || !ring.hasElements()) {
            return 0;
        }
        holdHead();
        try {
            refuseNestedRemoval();
            int count = Math.min(limit, ring.size());
            for (int drained = 0; drained < count; drained++) {
                sink.add(ring.elementAt(ring.head())); // First, so that an element which the sink refuses stays here.
                ring.removeFirst();
            }
            return count;
        } finally {
            releaseHead();
        }
    }

    @Override
    public Object[] toArray() {
        holdHead();
        try {
            long head = ring.head();
            Object[] snapshot = new Object[ring.size()];
            for (int index = 0; index < snapshot.length; index++) {
                snapshot[index] = ring.elementAt(head + index);
            }
            return snapshot;
        } finally {
            releaseHead();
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
        return new TicketIterator();
    }

    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.spliterator(this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
    }

    /** Even a call that need not wait does this, or a busy consumer could never be stopped. */
    private static void checkInterrupt() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
    }

    private boolean tryEnqueue(E element) {
        if (!ring.tryInsert(element)) {
            return false;
        }
        consumers.wakeOne();
        return true;
    }

    private @Nullable E tryDequeue() throws InterruptedException {
        Object first = ring.tryRemove();
        if (first == CasRing.HELD) {
            headLock.lockInterruptibly();
            first = removeAndUnlock();
        }
        return dequeued(first);
    }

    /** The lock keeps others from holding the head. To hold it here would send every other consumer to the lock too. */
    private @Nullable Object removeAndUnlock() {
        try {
            refuseNestedRemoval();
            return ring.tryRemove();
        } finally {
            headLock.unlock();
        }
    }

    private @Nullable E dequeued(@Nullable Object first) {
        if (first != null) {
            producers.wakeOne();
        }
        return asElement(first);
    }

    @SuppressWarnings("unchecked") // Only elements are stored.
    private @Nullable E asElement(@Nullable Object first) {
        return (E) first;
    }

    private boolean enqueueWithin(long nanos, E element) throws InterruptedException {
        long start = nanos == FOREVER ? 0 : System.nanoTime();
        try {
            for (long remaining = nanos; remaining > 0; remaining = remainderOf(nanos, start)) {
                producers.await(remaining);
                if (tryEnqueue(element)) {
                    return true;
                }
            }
            return false;
        } finally {
            producers.passOn();
        }
    }

    private @Nullable E dequeueWithin(long nanos) throws InterruptedException {
        long start = nanos == FOREVER ? 0 : System.nanoTime();
        try {
            for (long remaining = nanos; remaining > 0; remaining = remainderOf(nanos, start)) {
                consumers.await(remaining);
                E element = tryDequeue();
                if (element != null) {
                    return element;
                }
            }
            return null;
        } finally {
            consumers.passOn();
        }
    }

    private static long remainderOf(long nanos, long start) {
        return nanos == FOREVER ? FOREVER : nanos - (System.nanoTime() - start);
    }

    private boolean removeWhere(Predicate<? super E> filter) {
        holdHead();
        try {
            long head = ring.head();
            int count = ring.size();
            BitSet doomed = new BitSet();
            for (int index = 0; index < count; index++) {
                if (filter.test(ring.elementAt(head + index))) {
                    doomed.set(index);
                }
            }
            if (doomed.isEmpty()) {
                return false;
            }
            refuseNestedRemoval();
            ring.removeAll(doomed);
            return true;
        } finally {
            releaseHead();
        }
    }

    @SuppressWarnings("LockNotBeforeTry") // The try blocks are in the callers.
    private void holdHead() {
        headLock.lock();
        if (headLock.getHoldCount() == 1) {
            ring.holdHead();
        }
    }

    // The methods below are for a thread that holds the head.

    private void releaseHead() {
        if (headLock.getHoldCount() == 1) {
            ring.releaseHead();
        }
        headLock.unlock();
        producers.passOn();
    }

    /** A call further up this thread's stack holds the head, and relies on the positions that it has read. */
    private void refuseNestedRemoval() {
        if (headLock.getHoldCount() > 1) {
            throw new ConcurrentModificationException(
                    "a filter, sink or equals cannot remove from the queue that calls it");
        }
    }

    /** The position of the first equal element, or -1. */
    private long find(Object wanted) {
        long tail = ring.tail();
        for (long position = ring.head(); position < tail; position++) {
            if (wanted.equals(ring.elementAt(position))) {
                return position;
            }
        }
        return -1;
    }

    private void removeAt(long position) {
        refuseNestedRemoval();
        BitSet doomed = new BitSet();
        doomed.set((int) (position - ring.head()));
        ring.removeAll(doomed);
    }

    /** Reads one element ahead, so that {@code next} can keep the promise of {@code hasNext}. */
    private final class TicketIterator implements Iterator<E> {
        private @Nullable E upcoming;
        private long upcomingTicket = NO_TICKET;
        private long returnedTicket = NO_TICKET;

        TicketIterator() {
            advance();
        }

        @Override
        public boolean hasNext() {
            return upcoming != null;
        }

        @Override
        public E next() {
            E element = upcoming;
            if (element == null) {
                throw new NoSuchElementException();
            }
            returnedTicket = upcomingTicket;
            advance();
            return element;
        }

        @Override
        public void remove() {
            if (returnedTicket == NO_TICKET) {
                throw new IllegalStateException("remove() must follow next()");
            }
            holdHead();
            try {
                long tail = ring.tail();
                long position = ring.positionFrom(returnedTicket, tail);
                if (position < tail && ring.ticketAt(position) == returnedTicket) {
                    removeAt(position);
                }
                returnedTicket = NO_TICKET;
            } finally {
                releaseHead();
            }
        }

        private void advance() {
            holdHead();
            try {
                long tail = ring.tail();
                long position = ring.positionFrom(upcomingTicket + 1, tail);
                if (position == tail) {
                    upcoming = null;
                } else {
                    upcoming = ring.elementAt(position);
                    upcomingTicket = ring.issueTicket(position);
                }
            } finally {
                releaseHead();
            }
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
        int stored = SerialForm.readCapacity(in);
        if (stored > CasRing.MAX_CAPACITY) {
            throw new InvalidObjectException(tooLarge(stored));
        }
        SerialForm.checkArrayLength(in, CasRing.slotsFor(stored));
        initialize(stored);
        SerialForm.readElements(in, this::tryEnqueue);
    }
}
