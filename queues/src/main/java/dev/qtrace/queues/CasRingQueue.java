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
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A bounded first-in-first-out queue whose producers and consumers claim slots by CAS, and park when it is full or empty.
 * It replaces an unfair {@link java.util.concurrent.ArrayBlockingQueue} whose lock is contended.
 *
 * <p>A filter, an {@code equals} or a sink of {@code drainTo} runs under no lock. It may make any call on the queue, and
 * other threads go on meanwhile. The element that a sink is being given has left the queue, but still takes up room. If
 * the sink throws, that element is the first again.
 *
 * <h2>Design</h2>
 *
 * <p>Two counters, {@code head} and {@code tail}, only ever rise. The queue's elements are those at the positions from
 * the head up to the tail, and there are never more than the capacity. A position's low bits are its slot in an array. An
 * insertion takes effect at the CAS that raises the tail, and a removal at the one that raises the head. Only the
 * counters say whether the queue is full or empty. Each side keeps its last reading of the other's counter, and reads it
 * again only when that reading would stop it, so the two sides seldom touch the same cache line. A side that finds itself
 * on the heels of a fast one pauses for a few microseconds, so that this stays true.
 *
 * <p>A slot is written just after the CAS: the producer stores its element, the consumer null. A producer claims a position
 * only after it has seen that the slot's last position is claimed by a consumer, and then that the slot is null. A
 * consumer claims one only after it has seen that a producer has, and then that the slot is not null. So the two take
 * strict turns at each slot, and slots need no sequence numbers. A thread that meets a slot which is claimed but not yet
 * written waits for it, deaf to timeouts and interrupts: to answer "empty" would hide the finished insertions behind it.
 * The queue is thus not lock-free, but one thread can hold up others only between its CAS and its write.
 *
 * <p>A <em>batch</em> follows the same rules: a thread looks at many slots, claims them all with one CAS, and then writes
 * them in order. Nothing may fail in between. So {@code addAll} first copies its elements, and {@code drainTo} first grows
 * its sink, which must be a plain {@code ArrayList} or {@code ArrayDeque}.
 *
 * <p>Whatever looks beyond the first element <em>holds the head</em>: it takes the lock, and sets a bit in the head that
 * makes every consumer's CAS fail. Consumers that see the bit line up for the lock. Producers go on. A removal from the
 * middle moves the earlier elements towards the tail and raises the head, which is when it takes effect. So a consumer
 * that read a slot before the move loses its CAS after it. The application's code never runs under the lock, so a wait for
 * the lock lasts only as long as the queue's own work.
 *
 * <p>A <em>ticket</em> is the position at which an element was inserted. Tickets rise from head to tail, so an element is
 * found again by binary search. An iterator remembers one. A search or a filter copies elements with their tickets, lets
 * go of the head, judges the copies, and then removes by ticket whatever is still there. Tickets are stored only for
 * elements that have moved, and only once one has been issued, at eight bytes a slot.
 *
 * <p>For other sinks, {@code drainTo} makes one <em>delivery</em> at a time: it takes out the first element, and calls the sink.
 * The ring <em>keeps a place</em> for that element, which producers count as taken. If the sink returns, the place is
 * freed. If it throws, the element cannot go back into the ring, since the head only rises. It joins the <em>refused</em>
 * elements, which come before those in the ring, and keeps its place until it leaves. While any place is kept, the head's
 * bit stays set, so that consumers come to the lock and see the refused elements. A plain {@code LinkedList} runs none of
 * the application's code but cannot grow ahead, and is filled in one hold of the head. So are the sinks of a batch while a
 * place is kept.
 *
 * <p>A sink that would have to wait for room in this queue could be waiting for its own delivery to end, so it gets that
 * delivery's place. If it then throws, two elements have a right to one place. Both stay, which is the only way for the
 * queue to exceed its capacity, and producers wait until the surplus has left.
 *
 * <p>A thread that finds the queue full or empty spins briefly, and then parks in its side's {@code ParkingLine}, whose
 * note shows why no wake-up is lost. A newcomer can overtake it.
 *
 * @param <E> the type of the elements
 */
public class CasRingQueue<E> extends AbstractQueue<E> implements BlockingQueue<E>, Serializable {
    private static final long serialVersionUID = 1;
    private static final long NO_TICKET = -1;

    /** A search copies this many elements, and then twice as many each time, so that an early match is cheap. */
    private static final int FIRST_BATCH = 16;

    /** A new {@code ArrayList} that is asked for less than this puts off allocating until its first {@code add}. */
    private static final int LEAST_LIST_CAPACITY = 11;

    private transient int capacity;
    private transient CasRing<E> ring;
    private transient ReentrantLock headLock;
    private transient ReentrantLock parkingLock;
    private transient ParkingLine producers;
    private transient ParkingLine consumers;

    // The head's lock guards these two. The refused elements are sorted by ticket.
    private transient List<Delivery<E>> deliveries;
    private transient NavigableMap<Long, E> refused;

    /** Whether {@code refused} has elements, for threads without the lock. */
    private transient volatile boolean anyRefused;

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
        consumers = new ParkingLine(this, parkingLock, this::hasElements);
        deliveries = new ArrayList<>();
        refused = new TreeMap<>();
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

    /**
     * Inserts the elements in their order. A collection of {@code java.util} that fits as a whole goes in as one batch.
     * Otherwise, and in a subclass, each element is passed to {@link #add}, so those before a failure stay in the queue.
     */
    @Override
    public boolean addAll(Collection<? extends E> elements) {
        Arguments.checkOther(elements, this);
        int count = mayBatch(elements) ? elements.size() : 0;
        if (count < 2 || count > capacity) {
            return super.addAll(elements);
        }
        // A copy, because an iterator may throw, and nothing may fail after the CAS.
        Object[] batch = new Object[count];
        Iterator<? extends E> source = elements.iterator();
        boolean whole = true;
        for (int index = 0; index < count && whole; index++) {
            batch[index] = source.hasNext() ? source.next() : null;
            whole = batch[index] != null;
        }
        if (!whole || source.hasNext() || !ring.tryInsertAll(batch)) {
            return super.addAll(elements);
        }
        consumers.wakeOne();
        return true;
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
            return first();
        } finally {
            releaseHead();
        }
    }

    @Override
    public int size() {
        if (!anyRefused) {
            return ring.size();
        }
        holdHead();
        try {
            return count();
        } finally {
            releaseHead();
        }
    }

    @Override
    public boolean isEmpty() {
        return !hasElements();
    }

    @Override
    public int remainingCapacity() {
        return ring.room();
    }

    @Override
    public boolean contains(@Nullable Object wanted) {
        return wanted != null && search(wanted, ticket -> true);
    }

    @Override
    public boolean remove(@Nullable Object unwanted) {
        return unwanted != null && search(unwanted, this::removeByTicket);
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
        holdHead();
        try {
            while (anyRefused) {
                removeFirst();
            }
            ring.clear();
        } finally {
            releaseHead();
        }
    }

    @Override
    public int drainTo(Collection<? super E> sink) {
        return drainTo(sink, Integer.MAX_VALUE);
    }

    @Override
    public int drainTo(Collection<? super E> sink, int limit) {
        Arguments.checkOther(sink, this);
        if (limit <= 0) {
            return 0;
        }
        int inRing = ring.countUpTo(limit);
        if (inRing == 0 && !anyRefused) {
            return 0;
        }
        Class<?> type = sink.getClass();
        int drained = 0;
        boolean isArray = type == ArrayList.class || type == ArrayDeque.class;
        CasRing<E>.Claim claim = isArray && inRing > 0 ? tryClaimFor(sink, inRing) : null;
        if (claim != null) {
            try {
                for (; claim.hasNext(); drained++) {
                    sink.add(claim.next());
                }
                return drained;
            } finally {
                claim.close(); // A sink that another thread corrupts can throw, and must not block the queue for good.
                producers.passOn();
            }
        }
        if (isArray || type == LinkedList.class) {
            holdHead();
            try {
                for (int count = Math.min(limit, count()); drained < count; drained++) {
                    // First, so that the element stays here if the sink runs out of memory.
                    sink.add(anyRefused ? refused.firstEntry().getValue() : ring.elementAt(ring.head()));
                    removeFirst();
                }
                return drained;
            } finally {
                releaseHead();
            }
        }
        // No more elements than there are now, so that a sink which inserts cannot keep the drain going for ever.
        for (int most = Math.min(limit, size()); drained < most; drained++) {
            Delivery<E> delivery = tryBeginDelivery();
            if (delivery == null) {
                break;
            }
            boolean accepted = false;
            try {
                sink.add(delivery.element);
                accepted = true;
            } finally {
                endDelivery(delivery, accepted);
            }
        }
        return drained;
    }

    @Override
    public Object[] toArray() {
        holdHead();
        try {
            Object[] snapshot = new Object[count()];
            int index = 0;
            for (E element : refused.values()) {
                snapshot[index++] = element;
            }
            for (long position = ring.head(); index < snapshot.length; position++) {
                snapshot[index++] = ring.elementAt(position);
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

    private boolean hasElements() {
        return ring.hasElements() || anyRefused;
    }

    /** A subclass may override {@code add}. A batch that fails reads its source again, which only the JDK's surely allow. */
    private boolean mayBatch(Collection<?> source) {
        return getClass() == CasRingQueue.class
                && source.getClass().getPackageName().equals("java.util");
    }

    /** Claims the first elements for an {@code ArrayList} or {@code ArrayDeque}. Null while any place is kept. */
    private CasRing<E>.@Nullable Claim tryClaimFor(Collection<?> sink, int most) {
        makeRoom(sink, most);
        CasRing<E>.Claim claim = ring.tryClaim(most);
        if (claim != null) {
            return claim;
        }
        headLock.lock(); // Waits for the thread that holds the head, without holding it in turn.
        try {
            return ring.tryClaim(most);
        } finally {
            headLock.unlock();
        }
    }

    /** Grows the sink before the claim, so that the elements stay in the queue if there is no memory for them. */
    @SuppressWarnings("unchecked") // The placeholders leave again.
    private static void makeRoom(Collection<?> sink, int count) {
        if (sink instanceof ArrayList) {
            long wanted = Math.max((long) sink.size() + count, LEAST_LIST_CAPACITY);
            ((ArrayList<?>) sink).ensureCapacity((int) Math.min(wanted, Integer.MAX_VALUE));
        } else {
            ArrayDeque<Object> deque = (ArrayDeque<Object>) sink;
            deque.addAll(Collections.nCopies(count, Boolean.TRUE));
            for (int left = count; left > 0; left--) {
                deque.removeLast();
            }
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
            if (!ring.keepsPlaces()) {
                return ring.tryRemove();
            }
            // The bit is set already, so the lock alone holds the head.
            E first = removeFirst();
            ring.releaseHead();
            return first;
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
        if (ring.keepsPlaces() && tryEnqueueFromSink(element)) {
            consumers.wakeOne();
            return true;
        }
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

    /** Returns true once the action accepts the ticket of an equal element. It declines one that has left meanwhile. */
    private boolean search(Object wanted, LongPredicate action) {
        long after = NO_TICKET;
        for (long most = FIRST_BATCH; ; most = Math.min(2 * most, Integer.MAX_VALUE)) {
            Batch batch = copyAfter(after, (int) most);
            int index = 0;
            while (index < batch.size() && !wanted.equals(batch.elements[index])) {
                index++;
            }
            if (index < batch.size()) {
                after = batch.tickets[index];
                if (action.test(after)) {
                    return true;
                }
            } else if (batch.size() < most) {
                return false;
            } else {
                after = batch.tickets[index - 1];
            }
        }
    }

    private boolean removeWhere(Predicate<? super E> filter) {
        Batch batch = copyAfter(NO_TICKET, Integer.MAX_VALUE);
        int doomed = 0;
        for (int index = 0; index < batch.size(); index++) {
            if (filter.test(requireNonNull(asElement(batch.elements[index])))) {
                batch.tickets[doomed++] = batch.tickets[index];
            }
        }
        return doomed > 0 && removeByTickets(batch.tickets, doomed);
    }

    /** Copies the first elements whose tickets are later than this one. */
    private Batch copyAfter(long ticket, int most) {
        holdHead();
        try {
            Map<Long, E> refusedAfter = anyRefused ? refused.tailMap(ticket, false) : Map.of();
            long tail = ring.tail();
            long position = ring.positionFrom(ticket + 1, tail);
            Batch batch = new Batch((int) Math.min(most, refusedAfter.size() + tail - position));
            Iterator<Map.Entry<Long, E>> entries = refusedAfter.entrySet().iterator();
            for (int index = 0; index < batch.size(); index++) {
                if (entries.hasNext()) {
                    Map.Entry<Long, E> entry = entries.next();
                    batch.elements[index] = entry.getValue();
                    batch.tickets[index] = entry.getKey();
                } else {
                    batch.elements[index] = ring.elementAt(position);
                    batch.tickets[index] = ring.issueTicket(position);
                    position++;
                }
            }
            return batch;
        } finally {
            releaseHead();
        }
    }

    private boolean removeByTicket(long ticket) {
        return removeByTickets(new long[] {ticket}, 1);
    }

    /** Removes the elements with the first {@code count} tickets, which rise. Returns false if all have left already. */
    private boolean removeByTickets(long[] tickets, int count) {
        holdHead();
        try {
            boolean removed = false;
            BitSet doomed = new BitSet();
            long head = ring.head();
            long tail = ring.tail();
            long position = ring.positionFrom(tickets[0], tail);
            for (int index = 0; index < count; index++) {
                while (position < tail && ring.ticketAt(position) < tickets[index]) {
                    position++;
                }
                if (position < tail && ring.ticketAt(position) == tickets[index]) {
                    doomed.set((int) (position - head));
                } else if (anyRefused && removeRefused(tickets[index]) != null) {
                    removed = true;
                }
            }
            if (doomed.isEmpty()) {
                return removed;
            }
            ring.removeAll(doomed);
            return true;
        } finally {
            releaseHead();
        }
    }

    /** Null if the queue is empty. */
    private @Nullable Delivery<E> tryBeginDelivery() {
        holdHead();
        try {
            return count() == 0 ? null : beginDelivery();
        } finally {
            releaseHead();
        }
    }

    private void endDelivery(Delivery<E> delivery, boolean accepted) {
        holdHead();
        try {
            deliveries.remove(delivery);
            if (!accepted) {
                refused.put(delivery.ticket, delivery.element);
                anyRefused = true;
                if (!delivery.hasPlace) {
                    ring.keepExtraPlace();
                }
            } else if (delivery.hasPlace) {
                ring.freeKeptPlace();
            }
        } finally {
            releaseHead();
        }
        if (!accepted) {
            consumers.passOn();
        }
    }

    /** If this thread is in a sink, inserts the element: into its delivery's place, unless another has come free. */
    private boolean tryEnqueueFromSink(E element) {
        holdHead();
        try {
            for (Delivery<E> delivery : deliveries) {
                if (delivery.hasPlace && delivery.thread == Thread.currentThread()) {
                    if (ring.tryInsert(element)) {
                        return true;
                    }
                    delivery.hasPlace = false;
                    if (ring.tryInsertIntoKeptPlace(element)) {
                        return true;
                    }
                    ring.freeKeptPlace(); // There is a surplus, so this makes no room, but the next removal can.
                }
            }
            return false;
        } finally {
            releaseHead();
        }
    }

    @SuppressWarnings("LockNotBeforeTry") // The try blocks are in the callers.
    private void holdHead() {
        headLock.lock();
        ring.holdHead();
    }

    // The methods below are for a thread that holds the head.

    private void releaseHead() {
        ring.releaseHead();
        headLock.unlock();
        producers.passOn();
    }

    private int count() {
        return refused.size() + ring.size();
    }

    private @Nullable E first() {
        if (anyRefused) {
            return refused.firstEntry().getValue();
        }
        return ring.hasElements() ? ring.elementAt(ring.head()) : null;
    }

    /** Returns the element, or null if there is none. */
    private @Nullable E removeFirst() {
        if (anyRefused) {
            return removeRefused(refused.firstKey());
        }
        E element = first();
        if (element != null) {
            ring.removeFirst();
        }
        return element;
    }

    private @Nullable E removeRefused(long ticket) {
        E element = refused.remove(ticket);
        if (element != null) {
            anyRefused = !refused.isEmpty();
            ring.freeKeptPlace();
        }
        return element;
    }

    /** Takes out the first element, which must exist. A refused one has a kept place already. */
    private Delivery<E> beginDelivery() {
        long ticket = anyRefused ? refused.firstKey() : ring.ticketAt(ring.head());
        Delivery<E> delivery = new Delivery<>(requireNonNull(first()), ticket);
        deliveries.add(delivery);
        if (anyRefused) {
            refused.remove(ticket);
            anyRefused = !refused.isEmpty();
        } else {
            ring.removeFirstAndKeepPlace();
        }
        return delivery;
    }

    /** An element on its way to a sink. */
    private static final class Delivery<E> {
        final Thread thread = Thread.currentThread();
        final E element;
        final long ticket;
        boolean hasPlace = true;

        Delivery(E element, long ticket) {
            this.element = element;
            this.ticket = ticket;
        }
    }

    /** Copies of consecutive elements, each with its ticket. */
    private static final class Batch {
        final Object[] elements;
        final long[] tickets;

        Batch(int size) {
            elements = new Object[size];
            tickets = new long[size];
        }

        int size() {
            return tickets.length;
        }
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
            removeByTicket(returnedTicket);
            returnedTicket = NO_TICKET;
        }

        private void advance() {
            holdHead();
            try {
                Map.Entry<Long, E> entry = anyRefused ? refused.higherEntry(upcomingTicket) : null;
                long tail = ring.tail();
                long position = ring.positionFrom(upcomingTicket + 1, tail);
                if (entry != null) {
                    upcoming = entry.getValue();
                    upcomingTicket = entry.getKey();
                } else if (position == tail) {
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
        Object[] elements = toArray();
        out.writeInt(Math.max(capacity, elements.length)); // A surplus must fit into the copy.
        SerialForm.writeElements(out, elements);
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
