package dev.qtrace.queues;

import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Looks at its queue only when it is first used, so that a stream sees what was added after the stream was made. */
final class LateSpliterator<E> implements Spliterator<E> {
    private final Supplier<Spliterator<E>> source;
    private final int characteristics;
    private @Nullable Spliterator<E> bound;

    private LateSpliterator(Supplier<Spliterator<E>> source, int characteristics) {
        this.source = source;
        this.characteristics = characteristics;
    }

    /** Over one snapshot, whose size stays exact whatever happens to the queue. */
    static <E> Spliterator<E> overSnapshot(Supplier<Object[]> snapshots) {
        return new LateSpliterator<>(
                () -> Spliterators.spliterator(snapshots.get(), NONNULL), NONNULL | SIZED | SUBSIZED);
    }

    /** Over the iterator of a queue whose size is too costly to ask for. */
    static <E> Spliterator<E> overIterator(Iterable<E> queue) {
        int characteristics = ORDERED | NONNULL | CONCURRENT;
        return new LateSpliterator<>(
                () -> Spliterators.spliteratorUnknownSize(queue.iterator(), characteristics), characteristics);
    }

    @Override
    public boolean tryAdvance(Consumer<? super E> action) {
        return bind().tryAdvance(action);
    }

    @Override
    public void forEachRemaining(Consumer<? super E> action) {
        bind().forEachRemaining(action);
    }

    @Override
    public @Nullable Spliterator<E> trySplit() {
        return bind().trySplit();
    }

    @Override
    public long estimateSize() {
        return bind().estimateSize();
    }

    @Override
    public int characteristics() {
        return characteristics;
    }

    private Spliterator<E> bind() {
        if (bound == null) {
            bound = source.get();
        }
        return bound;
    }
}
