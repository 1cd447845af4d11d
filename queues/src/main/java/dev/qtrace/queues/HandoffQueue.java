package dev.qtrace.queues;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.VarHandle;
import java.util.AbstractQueue;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A queue without storage: each insertion waits for a removal, and each removal for an insertion. As a collection it is
 * always empty. It replaces {@link java.util.concurrent.SynchronousQueue}.
 *
 * <h2>Design</h2>
 *
 * <p>What is queued here is threads, after Scherer, Lea and Scott's dual data structures. The line holds waiting producers
 * or waiting consumers, never both. A thread that finds the other kind serves one of them and leaves. Otherwise it joins the
 * line, if it is willing to wait. A fair queue's line is a {@code DualQueue}, which serves the oldest waiter. An unfair
 * one's is a {@code DualStack}, which serves the newest: that one is likely to be still spinning, and idle workers further
 * down get the chance to time out. Neither takes a lock.
 *
 * <p>A hand-off takes effect at one CAS on the {@code Waiter}'s item. A waiter that times out or is interrupted cancels
 * itself by a CAS on the same field, so exactly one of the two happens. If it loses, the hand-off stands, and the interrupt
 * stays pending. If it wins, it unlinks its node before it returns. A waiter spins briefly, then parks.
 *
 * @param <E> the type of the elements
 */
public class HandoffQueue<E> extends AbstractQueue<E> implements BlockingQueue<E>, Serializable {
    private static final long serialVersionUID = 1;

    private transient WaitingLine line;

    /** Creates an unfair queue. */
    public HandoffQueue() {
        this(false);
    }

    /** Creates a queue. A fair one serves waiting threads in the order of their arrival. */
    public HandoffQueue(boolean fair) {
        initialize(fair);
    }

    private void initialize(boolean fair) {
        line = fair ? new DualQueue() : new DualStack();
        VarHandle.releaseFence();
    }

    /** Hands the element to a consumer that is already waiting, if there is one. */
    @Override
    public boolean offer(E element) {
        return line.meet(requireNonNull(element), 0) != null;
    }

    @Override
    public void put(E element) throws InterruptedException {
        meetInterruptibly(requireNonNull(element), Waiter.FOREVER);
    }

    @Override
    public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
        return meetInterruptibly(requireNonNull(element), unit.toNanos(timeout)) != null;
    }

    /** Takes the element of a producer that is already waiting, if there is one. */
    @Override
    public @Nullable E poll() {
        return asElement(line.meet(null, 0));
    }

    @Override
    public E take() throws InterruptedException {
        return requireNonNull(meetInterruptibly(null, Waiter.FOREVER));
    }

    @Override
    public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
        return meetInterruptibly(null, unit.toNanos(timeout));
    }

    @Override
    public int drainTo(Collection<? super E> sink) {
        return drainTo(sink, Integer.MAX_VALUE);
    }

    /** Takes the elements of waiting producers. One that the sink refuses is lost, since its producer has left. */
    @Override
    public int drainTo(Collection<? super E> sink, int limit) {
        Arguments.checkOther(sink, this);
        int drained = 0;
        while (drained < limit) {
            E element = poll();
            if (element == null) {
                break;
            }
            sink.add(element);
            drained++;
        }
        return drained;
    }

    @Override
    public @Nullable E peek() {
        return null;
    }

    @Override
    public int size() {
        return 0;
    }

    @Override
    public int remainingCapacity() {
        return 0;
    }

    /** Does nothing: the elements of waiting producers are not in the queue. */
    @Override
    public void clear() {}

    @Override
    public Iterator<E> iterator() {
        return Collections.emptyIterator();
    }

    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.emptySpliterator();
    }

    private @Nullable E meetInterruptibly(@Nullable E offered, long nanos) throws InterruptedException {
        Object element = line.meet(offered, nanos);
        if (element == null && Thread.interrupted()) {
            throw new InterruptedException();
        }
        return asElement(element);
    }

    @SuppressWarnings("unchecked") // Only elements are handed over.
    private @Nullable E asElement(@Nullable Object element) {
        return (E) element;
    }

    /** @serialData fairness (boolean) */
    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        out.writeBoolean(line instanceof DualQueue);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        initialize(in.readBoolean());
    }
}
