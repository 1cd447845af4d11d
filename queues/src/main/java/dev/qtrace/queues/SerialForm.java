package dev.qtrace.queues;

import java.io.IOException;
import java.io.InvalidClassException;
import java.io.InvalidObjectException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.function.Predicate;

/**
 * A queue is written as its constructor's arguments, then its elements, then null. It has no serializable fields, so
 * its internals can change without breaking stored data. A serialization proxy would do that as well, but fails for
 * subclasses and for elements that refer back to their queue.
 *
 * <p>The price is that locks and conditions cannot be final fields. Each queue sets them in one {@code initialize}
 * method, which ends with the fence that final fields would have brought.
 */
final class SerialForm {
    private SerialForm() {}

    static void writeElements(ObjectOutputStream out, Object[] snapshot) throws IOException {
        for (Object element : snapshot) {
            out.writeObject(element);
        }
        out.writeObject(null);
    }

    /** Hands each element to {@code insert}, which returns false if there is no room for it. */
    @SuppressWarnings("unchecked") // The element type is erased, and cannot be checked.
    static <E> void readElements(ObjectInputStream in, Predicate<E> insert) throws IOException, ClassNotFoundException {
        for (Object element = in.readObject(); element != null; element = in.readObject()) {
            if (!insert.test((E) element)) {
                throw new InvalidObjectException("the queue has more elements than its capacity");
            }
        }
    }

    static int readCapacity(ObjectInputStream in) throws IOException {
        int capacity = in.readInt();
        if (capacity < 1) {
            throw new InvalidObjectException("capacity must be at least 1, but is " + capacity);
        }
        return capacity;
    }

    /** Asks the stream's filter about an array that is not in the stream, so that its {@code maxarray} still holds. */
    static void checkArrayLength(ObjectInputStream in, int length) throws InvalidClassException {
        ObjectInputFilter filter = in.getObjectInputFilter();
        if (filter != null && filter.checkInput(new PlannedArray(length)) == ObjectInputFilter.Status.REJECTED) {
            throw new InvalidClassException("the stream's filter rejects an array of " + length + " slots");
        }
    }

    private static final class PlannedArray implements ObjectInputFilter.FilterInfo {
        private final int length;

        PlannedArray(int length) {
            this.length = length;
        }

        @Override
        public Class<?> serialClass() {
            return Object[].class;
        }

        @Override
        public long arrayLength() {
            return length;
        }

        @Override
        public long depth() {
            return 1;
        }

        @Override
        public long references() {
            return 0;
        }

        @Override
        public long streamBytes() {
            return 0;
        }
    }
}
