package dev.qtrace.viewer.model.series;

import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** Records in the order written. When memory is short, those close in time are merged into one. */
public final class Thinned<T> {
    /** Whether two neighbours become one, when an entry may cover {@code grain} nanoseconds. */
    interface Closeness<T> {
        boolean areClose(T last, T next, long grain);
    }

    private final DetailLimit detailLimit;
    private final ToLongFunction<T> time;
    private final BinaryOperator<T> merge;
    private final Closeness<T> closeness;
    private List<T> items = new ArrayList<>();
    private long grain;

    public Thinned(DetailLimit detailLimit, ToLongFunction<T> time, BinaryOperator<T> merge) {
        this(
                detailLimit,
                time,
                merge,
                (last, next, grain) -> time.applyAsLong(next) / grain <= time.applyAsLong(last) / grain);
    }

    Thinned(DetailLimit detailLimit, ToLongFunction<T> time, BinaryOperator<T> merge, Closeness<T> closeness) {
        this.detailLimit = detailLimit;
        this.time = time;
        this.merge = merge;
        this.closeness = closeness;
    }

    /** Of the records that are close in time, it keeps the longest. */
    public static <T> Thinned<T> longest(DetailLimit detailLimit, ToLongFunction<T> time, ToLongFunction<T> length) {
        return new Thinned<>(
                detailLimit, time, (one, other) -> length.applyAsLong(one) > length.applyAsLong(other) ? one : other);
    }

    /** The same for records that have a span, whose end is their time. */
    public static <T> Thinned<T> longest(DetailLimit detailLimit, Function<T, Span> span) {
        return longest(
                detailLimit,
                item -> span.apply(item).end(),
                item -> span.apply(item).duration());
    }

    public void add(T item) {
        if (append(item)) {
            detailLimit.spend(this, items.size() == 1);
        }
    }

    private boolean append(T item) {
        int last = items.size() - 1;
        if (grain > 0 && last >= 0 && closeness.areClose(items.get(last), item, grain)) {
            items.set(last, merge.apply(items.get(last), item));
            return false;
        }
        items.add(item);
        return true;
    }

    public List<T> items() {
        return Collections.unmodifiableList(items);
    }

    /** The records whose time lies in {@code span}. */
    public List<T> during(Span span) {
        int from = Span.firstEndingAfter(items, time, span.start() - 1);
        return items().subList(from, Math.max(from, Span.firstEndingAfter(items, time, span.end())));
    }

    int size() {
        return items.size();
    }

    /** Doubles the time that one entry may cover, and merges accordingly. */
    void coarsen() {
        grain = grain == 0 ? 100 * Span.MILLISECOND : Math.min(Long.MAX_VALUE / 2, grain * 2);
        List<T> finer = items;
        items = new ArrayList<>();
        finer.forEach(this::append);
    }
}
