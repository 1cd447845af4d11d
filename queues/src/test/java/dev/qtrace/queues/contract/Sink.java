package dev.qtrace.queues.contract;

import java.util.AbstractCollection;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** A target for {@code drainTo} that runs a test's code before it accepts each element. */
public final class Sink<E> extends AbstractCollection<E> {
    public interface Action<E> {
        void run(E element) throws InterruptedException;
    }

    private final List<E> accepted = new ArrayList<>();
    private final Action<E> action;

    public Sink(Action<E> action) {
        this.action = action;
    }

    @SuppressWarnings("DoNotCallSuggester") // It is called for its exception.
    public static void refuse(Object element) {
        throw new IllegalStateException("the sink refuses an element");
    }

    @Override
    public boolean add(E element) {
        try {
            action.run(element);
        } catch (InterruptedException e) {
            throw new AssertionError("the sink was interrupted", e);
        }
        return accepted.add(element);
    }

    @Override
    public Iterator<E> iterator() {
        return accepted.iterator();
    }

    @Override
    public int size() {
        return accepted.size();
    }
}
