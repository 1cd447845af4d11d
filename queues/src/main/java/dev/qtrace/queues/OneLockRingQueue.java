package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.BitSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A bounded first-in-first-out queue in a circular array. It replaces {@link java.util.concurrent.ArrayBlockingQueue}.
 *
 * <h2>Design</h2>
 *
 * <p>The elements lie in {@code count} consecutive slots from {@code head} on, wrapping round at the end of the array.
 * All other slots are null. One lock guards everything, so each operation takes effect at once while it holds that lock.
 * Producers await {@code notFull} and consumers {@code notEmpty}. Each insertion signals one consumer and each removal
 * one producer. A signalled thread must queue for the lock, and another may get there first, so it checks again.
 *
 * <p>An iterator cannot remember a slot: slots are reused, and a removal from the middle moves the later elements up to
 * close the gap. It remembers a <em>ticket</em> instead. The n-th element ever inserted has ticket n, so tickets rise from
 * head to tail, and an iterator finds its place again by binary search. The queue knows nothing of its iterators, and so
 * an abandoned one costs nothing. While tickets are consecutive they are computed. Only a queue that has been iterated
 * and has then lost an element from its middle stores them, at eight bytes a slot.
 *
 * @param <E> the type of the elements
 */
public class OneLockRingQueue<E> extends AbstractQueue<E> implements BlockingQueue<E>, Serializable {
    private static final long serialVersionUID = 1;
    private static final long NO_TICKET = -1;

    private transient int capacity;
    private transient Object[] ring;
    private transient ReentrantLock lock;
    private transient Condition notEmpty;
    private transient Condition notFull;

    private transient int head;
    private transient int count;
    private transient long nextTicket;
    private transient boolean iterated;

    /** The ticket of the element in each slot, or null while tickets are consecutive. */
    private transient long @Nullable [] tickets;

    /**
     * Creates an empty queue with an unfair lock.
     *
     * @throws IllegalArgumentException if the capacity is less than 1
     */
    public OneLockRingQueue(int capacity) {
        this(capacity, false);
    }

    /**
     * Creates an empty queue. A fair one serves waiting threads in the order of their arrival, at a cost in throughput.
     *
     * @throws IllegalArgumentException if the capacity is less than 1
     */
    public OneLockRingQueue(int capacity, boolean fair) {
        initialize(Arguments.checkCapacity(capacity), fair);
    }

    /**
     * Creates a queue that holds the given elements, in their iteration order.
     *
     * @throws IllegalArgumentException if the capacity is less than 1, or less than the number of elements
     */
    public OneLockRingQueue(int capacity, boolean fair, Collection<? extends E> elements) {
        this(capacity, fair);
        lock.lock();
        try {
            for (E element : elements) {
                if (!tryEnqueue(requireNonNull(element))) {
                    throw new IllegalArgumentException("more elements than the capacity of " + capacity);
                }
            }
        } finally {
            lock.unlock();
        }
    }

    private void initialize(int capacity, boolean fair) {
        this.capacity = capacity;
        ring = new Object[capacity];
        lock = new ReentrantLock(fair);
        notEmpty = lock.newCondition();
        notFull = lock.newCondition();
        VarHandle.releaseFence();
    }

    @Override
    public boolean offer(E element) {
        requireNonNull(element);
        lock.lock();
        try {
            return tryEnqueue(element);
        } finally {
            lock.unlock();
        }
    }

    @Override
    public void put(E element) throws InterruptedException {
        requireNonNull(element);
        lock.lockInterruptibly();
        try {
            while (!tryEnqueue(element)) {
                notFull.await();
            }
        } finally {
            lock.unlock();
        }
    }

    @Override
    public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
        requireNonNull(element);
        long remaining = unit.toNanos(timeout);
        lock.lockInterruptibly();
        try {
            while (!tryEnqueue(element)) {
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
            return count == 0 ? null : elementIn(head);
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
            return find(wanted) >= 0;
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
            int position = find(unwanted);
            if (position < 0) {
                return false;
            }
            removeAt(position);
            return true;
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
            truncate(0);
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
                E element = elementIn(head);
                sink.add(element); // First, so that an element which the sink refuses stays here.
                // The sink may have removed it, or have waited in this queue and so let another consumer take it.
                if (ring[head] == element) {
                    dequeue();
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

    @Override
    public Iterator<E> iterator() {
        return new TicketIterator();
    }

    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.spliterator(this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
    }

    private boolean removeWhere(Predicate<? super E> filter) {
        lock.lock();
        try {
            BitSet doomed = Snapshots.select(this::snapshot, filter);
            if (doomed.isEmpty()) {
                return false;
            }
            storeTickets();
            int kept = doomed.nextSetBit(0);
            for (int position = kept; position < count; position++) {
                if (!doomed.get(position)) {
                    move(position, kept++);
                }
            }
            truncate(kept);
            return true;
        } finally {
            lock.unlock();
        }
    }

    // The methods below need the lock. A position counts from the head; a slot is an index into the array.

    private boolean tryEnqueue(E element) {
        if (count == capacity) {
            return false;
        }
        int slot = slotOf(count);
        ring[slot] = element;
        if (tickets != null) {
            tickets[slot] = nextTicket;
        }
        nextTicket++;
        count++;
        notEmpty.signal();
        return true;
    }

    private E dequeue() {
        int slot = head;
        E element = elementIn(slot);
        ring[slot] = null;
        head = slot + 1 == capacity ? 0 : slot + 1;
        count--;
        notFull.signal();
        return element;
    }

    private void removeAt(int position) {
        if (position == 0) {
            dequeue();
            return;
        }
        storeTickets();
        for (int later = position + 1; later < count; later++) {
            move(later, later - 1);
        }
        truncate(count - 1);
    }

    private void move(int fromPosition, int toPosition) {
        int from = slotOf(fromPosition);
        int to = slotOf(toPosition);
        ring[to] = ring[from];
        if (tickets != null) {
            tickets[to] = tickets[from];
        }
    }

    /** Keeps the first elements only, and signals one producer for each slot that this frees. */
    private void truncate(int kept) {
        int freed = count - kept;
        for (int position = kept; position < count; position++) {
            ring[slotOf(position)] = null;
        }
        count = kept;
        for (; freed > 0 && lock.hasWaiters(notFull); freed--) {
            notFull.signal();
        }
    }

    private int find(Object wanted) {
        for (int position = 0; position < count; position++) {
            if (wanted.equals(ring[slotOf(position)])) {
                return position;
            }
        }
        return -1;
    }

    private Object[] snapshot() {
        Object[] snapshot = new Object[count];
        int beforeWrap = Math.min(count, capacity - head);
        System.arraycopy(ring, head, snapshot, 0, beforeWrap);
        System.arraycopy(ring, 0, snapshot, beforeWrap, count - beforeWrap);
        return snapshot;
    }

    private int slotOf(int position) {
        int wrapped = head - capacity + position; // In this order, the sum cannot overflow.
        return wrapped < 0 ? wrapped + capacity : wrapped;
    }

    @SuppressWarnings("unchecked") // Only elements are stored.
    private E elementIn(int slot) {
        return (E) ring[slot];
    }

    /** Precedes a removal that leaves a gap in the tickets. Until someone holds a ticket, renumbering does no harm. */
    private void storeTickets() {
        if (iterated && tickets == null) {
            long[] stored = new long[capacity];
            for (int position = 0; position < count; position++) {
                stored[slotOf(position)] = ticketAt(position);
            }
            tickets = stored;
        }
    }

    private long ticketAt(int position) {
        return tickets == null ? nextTicket - count + position : tickets[slotOf(position)];
    }

    /** The position of the first element with this ticket or a later one, or {@code count} if there is none. */
    private int positionFrom(long ticket) {
        int low = 0;
        int high = count;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (ticketAt(middle) < ticket) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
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
            lock.lock();
            try {
                int position = positionFrom(returnedTicket);
                if (position < count && ticketAt(position) == returnedTicket) {
                    removeAt(position);
                }
                returnedTicket = NO_TICKET;
            } finally {
                lock.unlock();
            }
        }

        private void advance() {
            lock.lock();
            try {
                int position = positionFrom(upcomingTicket + 1);
                if (position == count) {
                    upcoming = null;
                } else {
                    iterated = true;
                    upcoming = elementIn(slotOf(position));
                    upcomingTicket = ticketAt(position);
                }
            } finally {
                lock.unlock();
            }
        }
    }

    /** @serialData the capacity (int), fairness (boolean), each element from head to tail, and null */
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeInt(capacity);
        out.writeBoolean(lock.isFair());
        SerialForm.writeElements(out, toArray());
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        int slots = SerialForm.readCapacity(in);
        SerialForm.checkArrayLength(in, slots);
        initialize(slots, in.readBoolean());
        lock.lock();
        try {
            SerialForm.readElements(in, this::tryEnqueue);
        } finally {
            lock.unlock();
        }
    }
}
