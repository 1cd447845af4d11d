package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The slots and counters of a {@link CasRingQueue}, whose design note explains them. It wakes nobody. */
final class CasRing<E> {
    /** The largest power of two that can be the length of an array. */
    static final int MAX_CAPACITY = 1 << 30;

    /** Stands in for the first element while the head is held. */
    static final Object HELD = new Object();

    /** The bit of the head that says so. It makes the head negative. */
    private static final long HELD_BIT = Long.MIN_VALUE;

    // Indexes of the counters. The two sides are 128 bytes from each other, and from whatever surrounds the array.
    private static final int TAIL = 16;
    private static final int HEAD_SEEN_BY_PRODUCERS = TAIL + 1;
    private static final int CLOSE_LOOKS_BY_PRODUCERS = TAIL + 2;
    private static final int HEAD = 34;
    private static final int TAIL_SEEN_BY_CONSUMERS = HEAD + 1;
    private static final int CLOSE_LOOKS_BY_CONSUMERS = HEAD + 2;
    private static final int KEPT_FROM = HEAD + 3;
    private static final int COUNTERS = 53;

    /** The counter {@code KEPT_FROM} is the head less the places that are kept, or this if none is. */
    private static final long NONE_KEPT = Long.MAX_VALUE;

    /** In slots. Nearer than this, two fast threads spend their time taking cache lines from each other. */
    private static final int SAFE_DISTANCE = 256;

    /** A side that moves fewer elements than this during a pause is not fast. */
    private static final int FAST_PROGRESS = 8;

    private static final int MOST_PAUSES_IN_A_ROW = 4;
    private static final int MOST_LOOKS_BETWEEN_PAUSES = 4096;

    private static final VarHandle COUNTER = MethodHandles.arrayElementVarHandle(long[].class);
    private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(Object[].class);

    private final int capacity;
    private final int safeDistance;
    private final @Nullable Object[] slots;
    private final long[] counters = new long[COUNTERS];

    // Only a thread that holds the head uses these four.
    private int keptPlaces;
    private boolean ticketsIssued;
    private long @Nullable [] movedTickets;

    /** Before this position an element's ticket is stored. From here on, its position is its ticket. */
    private long movedEnd;

    CasRing(int capacity) {
        this.capacity = capacity;
        boolean canKeepApart = Pauses.SPINNING_HELPS && capacity / 4 >= FAST_PROGRESS;
        safeDistance = canKeepApart ? Math.min(SAFE_DISTANCE, capacity / 4) : 0;
        slots = new Object[slotsFor(capacity)];
        counters[KEPT_FROM] = NONE_KEPT;
    }

    static int slotsFor(int capacity) {
        return capacity == 1 ? 1 : Integer.highestOneBit(capacity - 1) << 1;
    }

    /** Returns false if the ring is full. */
    boolean tryInsert(E element) {
        int losses = 0;
        int stalls = 0;
        while (true) {
            long tail = tail();
            if (!fits(tail + 1)) {
                return false;
            }
            int slot = slotOf(tail);
            boolean free = read(slot) == null;
            if (free && casTail(tail, tail + 1)) {
                write(slot, element);
                return true;
            }
            if (free || tail != tail()) {
                Pauses.afterLostRace(losses++);
            } else {
                Pauses.forClaimedSlot(stalls++);
            }
        }
    }

    /** Inserts all the elements with one CAS. Inserts none, and returns false, if they do not all fit. */
    boolean tryInsertAll(Object[] elements) {
        int losses = 0;
        int stalls = 0;
        long freeEnd = 0; // A slot stays free until it is claimed, so a lost race does not mean looking at all again.
        while (true) {
            long tail = tail();
            long end = tail + elements.length;
            if (!fits(end)) {
                return false;
            }
            freeEnd = Math.max(freeEnd, tail);
            while (freeEnd < end && read(slotOf(freeEnd)) == null) {
                freeEnd++;
            }
            if (freeEnd == end && casTail(tail, end)) {
                for (int index = 0; index < elements.length; index++) {
                    write(slotOf(tail + index), elements[index]);
                }
                return true;
            }
            if (tail != tail()) {
                Pauses.afterLostRace(losses++);
            } else {
                Pauses.forClaimedSlot(stalls++);
            }
        }
    }

    /** Removes the first element and returns it. Returns null if the ring is empty, or {@link #HELD}. */
    @Nullable
    Object tryRemove() {
        int losses = 0;
        int stalls = 0;
        while (true) {
            long head = headWithBit();
            if (head < 0) {
                return HELD;
            }
            if (head >= (long) COUNTER.getAcquire(counters, TAIL_SEEN_BY_CONSUMERS)) {
                long tail = tail();
                if (head == tail) {
                    return null;
                }
                if (tail - head < safeDistance) {
                    tail = fallBehind(TAIL, tail, CLOSE_LOOKS_BY_CONSUMERS);
                }
                COUNTER.setRelease(counters, TAIL_SEEN_BY_CONSUMERS, tail);
            }
            int slot = slotOf(head);
            Object element = read(slot);
            if (element != null && casHead(head, head + 1)) {
                write(slot, null);
                return element;
            }
            if (element != null || head != headWithBit()) {
                Pauses.afterLostRace(losses++);
            } else {
                Pauses.forClaimedSlot(stalls++);
            }
        }
    }

    /** Removes up to {@code most} elements with one CAS. The caller must close the claim. Null if the head is held. */
    @Nullable
    Claim tryClaim(int most) {
        Claim claim = new Claim(); // Nothing may fail after the CAS.
        int losses = 0;
        int stalls = 0;
        long writtenEnd = 0; // A slot stays written until it is claimed.
        while (true) {
            long head = headWithBit();
            if (head < 0) {
                return null;
            }
            long end = endOfFirst(most, head);
            if (end == head) {
                return claim;
            }
            writtenEnd = Math.max(writtenEnd, head);
            while (writtenEnd < end && read(slotOf(writtenEnd)) != null) {
                writtenEnd++;
            }
            if (writtenEnd == end && casHead(head, end)) {
                claim.position = head;
                claim.end = end;
                return claim;
            }
            if (writtenEnd == end || head != headWithBit()) {
                Pauses.afterLostRace(losses++);
            } else {
                Pauses.forClaimedSlot(stalls++);
            }
        }
    }

    /** Returns the first element, null if the ring is empty, or {@link #HELD}. */
    @Nullable
    Object tryPeek() {
        int stalls = 0;
        while (true) {
            long head = headWithBit();
            if (head < 0) {
                return HELD;
            }
            if (head == tail()) {
                return null;
            }
            Object element = read(slotOf(head));
            if (head == headWithBit()) {
                if (element != null) {
                    return element;
                }
                Pauses.forClaimedSlot(stalls++);
            }
        }
    }

    /** The size or {@code most}, whichever is less. It can be too high while others remove, but 0 means empty. */
    int countUpTo(int most) {
        long head = head();
        return (int) Math.min(endOfFirst(most, head) - head, capacity);
    }

    int size() {
        while (true) {
            long head = head();
            long tail = tail();
            if (head == head()) {
                return (int) (tail - head);
            }
        }
    }

    /** How many more elements fit. A place that is kept is not free. */
    int room() {
        while (true) {
            long head = headForProducers();
            long tail = tail();
            if (head == headForProducers()) {
                return (int) Math.max(0, capacity - (tail - head));
            }
        }
    }

    /** Whether any place is kept for an element outside the ring. If so, the head's bit stays set. */
    boolean keepsPlaces() {
        return (long) COUNTER.getVolatile(counters, KEPT_FROM) != NONE_KEPT;
    }

    /** The head is read first, so that false means that the ring was empty when the tail was read. */
    boolean hasElements() {
        return head() != tail();
    }

    /** The tail is read first, so that false means that the ring was full when the head was read. */
    boolean hasRoom() {
        return tail() - headForProducers() < capacity;
    }

    /** The position of the first element. */
    long head() {
        return headWithBit() & ~HELD_BIT;
    }

    /** The position that the next element will get. */
    long tail() {
        return (long) COUNTER.getVolatile(counters, TAIL);
    }

    /** Makes every consumer's CAS fail. The caller sees to it that only one thread does this at a time. */
    void holdHead() {
        if (keptPlaces == 0) {
            long unused = (long) COUNTER.getAndAdd(counters, HEAD, HELD_BIT); // Unlike a CAS, an addition cannot lose.
        }
    }

    // From here to positionFrom, the caller holds the head. Positions lie between the head and the tail.

    void releaseHead() {
        if (keptPlaces == 0) {
            COUNTER.setVolatile(counters, HEAD, head());
        }
    }

    /** Removes the first element, which the caller has read, but leaves producers no more room than they had. */
    void removeFirstAndKeepPlace() {
        // This comes before the head rises, so that a producer which sees the new head sees the kept place too.
        COUNTER.setVolatile(counters, KEPT_FROM, head() - keptPlaces);
        keptPlaces++;
        removeFirst();
    }

    void freeKeptPlace() {
        keptPlaces--;
        publishKeptPlaces();
    }

    /** Keeps a place although there may be none. Producers then wait until the surplus has left. */
    void keepExtraPlace() {
        keptPlaces++;
        publishKeptPlaces();
        // A producer may overwrite this with an earlier reading. It then uses room that the ring itself does have.
        COUNTER.setRelease(counters, HEAD_SEEN_BY_PRODUCERS, headForProducers());
    }

    /** Gives a kept place to this element, so that no other producer can get it. Returns false during a surplus. */
    boolean tryInsertIntoKeptPlace(E element) {
        for (int stalls = 0; ; stalls++) {
            long tail = tail();
            if (tail - headForProducers() > capacity) {
                return false;
            }
            int slot = slotOf(tail);
            if (read(slot) == null && casTail(tail, tail + 1)) {
                write(slot, element);
                freeKeptPlace();
                return true;
            }
            Pauses.forClaimedSlot(stalls);
        }
    }

    @SuppressWarnings("unchecked") // Only elements are stored.
    E elementAt(long position) {
        for (int stalls = 0; ; stalls++) {
            Object element = read(slotOf(position));
            if (element != null) {
                return (E) element;
            }
            Pauses.forClaimedSlot(stalls);
        }
    }

    /** Removes the first element, which the caller has read. */
    void removeFirst() {
        long head = head();
        write(slotOf(head), null);
        moveHeldHead(head + 1);
    }

    /** Removes every element, with one move of the head. */
    void clear() {
        long tail = tail();
        for (long position = head(); position < tail; position++) {
            E unused = elementAt(position); // Waits for its producer, which would else write the slot afterwards.
            write(slotOf(position), null);
        }
        moveHeldHead(tail);
    }

    /** Removes the elements at these distances from the head, which the caller has read. Earlier ones close the gaps. */
    void removeAll(BitSet doomed) {
        long head = head();
        long end = head + doomed.length();
        if (ticketsIssued && movedTickets == null && doomed.cardinality() < doomed.length()) {
            movedTickets = new long[slots.length];
        }
        long newHead = end;
        for (long position = end - 1; position >= head; position--) {
            if (!doomed.get((int) (position - head))) {
                move(position, --newHead);
            }
        }
        for (long position = head; position < newHead; position++) {
            write(slotOf(position), null);
        }
        if (movedTickets != null) {
            movedEnd = Math.max(movedEnd, end);
        }
        moveHeldHead(newHead);
    }

    /** A number that stays with the element when it moves. Until one is issued, renumbering does no harm. */
    long issueTicket(long position) {
        ticketsIssued = true;
        return ticketAt(position);
    }

    long ticketAt(long position) {
        return movedTickets != null && position < movedEnd ? movedTickets[slotOf(position)] : position;
    }

    /** The first position before {@code end} that has this ticket or a later one, or else {@code end}. */
    long positionFrom(long ticket, long end) {
        long low = head();
        long high = end;
        while (low < high) {
            long middle = (low + high) >>> 1;
            if (ticketAt(middle) < ticket) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Whether the tail may rise to {@code end}. The head is read only if the last reading of it says no. */
    private boolean fits(long end) {
        if (end - (long) COUNTER.getAcquire(counters, HEAD_SEEN_BY_PRODUCERS) <= capacity) {
            return true;
        }
        long head = headForProducers();
        if (end - head > capacity) {
            return false;
        }
        if (head + capacity - end < safeDistance) {
            head = lessKeptPlaces(fallBehind(HEAD, head, CLOSE_LOOKS_BY_PRODUCERS));
        }
        // This may overwrite a later reading. The head only rises, so that just costs another look.
        COUNTER.setRelease(counters, HEAD_SEEN_BY_PRODUCERS, head);
        return true;
    }

    /** The position after the first {@code most} elements. The tail is read only if the last reading of it is too low. */
    private long endOfFirst(int most, long head) {
        long end = head + most;
        if (end <= (long) COUNTER.getAcquire(counters, TAIL_SEEN_BY_CONSUMERS)) {
            return end;
        }
        long tail = tail();
        COUNTER.setRelease(counters, TAIL_SEEN_BY_CONSUMERS, tail);
        return Math.min(end, tail);
    }

    /**
     * For a thread on the other side's heels: pauses to let that side get ahead, and returns a newer reading of its counter.
     * It pauses again while that side is fast and still near. While pauses are in vain they become rarer. The count of looks
     * is racy, which only shifts a pause.
     */
    private long fallBehind(int otherCounter, long reading, int closeLooks) {
        long looks = ++counters[closeLooks];
        if (Long.bitCount(looks) != 1 && looks % MOST_LOOKS_BETWEEN_PAUSES != 0) {
            return reading;
        }
        long newer = reading;
        for (int pauses = 0; pauses < MOST_PAUSES_IN_A_ROW && newer - reading < safeDistance; pauses++) {
            long before = newer;
            Pauses.toFallBehind();
            newer = (long) COUNTER.getVolatile(counters, otherCounter) & ~HELD_BIT;
            if (newer - before < FAST_PROGRESS) {
                break;
            }
        }
        if (newer - reading >= FAST_PROGRESS) {
            counters[closeLooks] = 0;
        }
        return newer;
    }

    private void move(long from, long to) {
        write(slotOf(to), elementAt(from));
        if (movedTickets != null) {
            movedTickets[slotOf(to)] = ticketAt(from);
        }
    }

    private void moveHeldHead(long position) {
        COUNTER.setRelease(counters, HEAD, position | HELD_BIT);
        if (keptPlaces > 0) {
            publishKeptPlaces();
        }
    }

    private void publishKeptPlaces() {
        COUNTER.setVolatile(counters, KEPT_FROM, keptPlaces == 0 ? NONE_KEPT : head() - keptPlaces);
    }

    /** Where the head would be if the elements whose places are kept were still in the ring. */
    private long headForProducers() {
        return lessKeptPlaces(head());
    }

    private long lessKeptPlaces(long head) {
        return Math.min(head, (long) COUNTER.getVolatile(counters, KEPT_FROM));
    }

    private long headWithBit() {
        return (long) COUNTER.getVolatile(counters, HEAD);
    }

    private int slotOf(long position) {
        return (int) position & (slots.length - 1);
    }

    private @Nullable Object read(int slot) {
        return SLOT.getAcquire(slots, slot);
    }

    private void write(int slot, @Nullable Object element) {
        SLOT.setRelease(slots, slot, element);
    }

    private boolean casTail(long from, long to) {
        return COUNTER.compareAndSet(counters, TAIL, from, to);
    }

    private boolean casHead(long from, long to) {
        return COUNTER.compareAndSet(counters, HEAD, from, to);
    }

    /** Elements that one consumer has removed, and that are still in their slots. Producers wait for those slots. */
    final class Claim {
        private long position;
        private long end;

        boolean hasNext() {
            return position < end;
        }

        /** Returns the next element, and frees its slot. */
        E next() {
            int slot = slotOf(position++);
            @SuppressWarnings("unchecked") // Only elements are stored, and the claim saw that this slot is written.
            E element = (E) requireNonNull(slots[slot]);
            write(slot, null);
            return element;
        }

        /** Frees the slots that were not read, whose elements are lost. */
        void close() {
            while (hasNext()) {
                write(slotOf(position++), null);
            }
        }
    }
}
