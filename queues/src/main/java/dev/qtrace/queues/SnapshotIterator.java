package dev.qtrace.queues;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** Walks a snapshot, and lets go of each element that it has passed. A subclass adds {@code remove}. */
abstract class SnapshotIterator<E> implements Iterator<E> {
    private final @Nullable Object[] snapshot;
    private int position;
    private @Nullable E returned;

    SnapshotIterator(Object[] snapshot) {
        this.snapshot = snapshot;
    }

    @Override
    public final boolean hasNext() {
        return position < snapshot.length;
    }

    @Override
    @SuppressWarnings("unchecked") // A snapshot holds only elements.
    public final E next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        E element = (E) snapshot[position];
        snapshot[position++] = null;
        returned = element;
        return element;
    }

    /** Returns the element that {@code remove} is to remove, once. */
    final E claimReturned() {
        E element = returned;
        if (element == null) {
            throw new IllegalStateException("remove() must follow next()");
        }
        returned = null;
        return element;
    }
}
