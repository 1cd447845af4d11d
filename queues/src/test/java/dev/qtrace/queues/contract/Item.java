package dev.qtrace.queues.contract;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;

/** An element that suits every queue: it is ordered by its number, and always due. */
public record Item(int number) implements Delayed, Serializable {
    public static List<Item> list(int... numbers) {
        return Arrays.stream(numbers).mapToObj(Item::new).toList();
    }

    @Override
    public long getDelay(TimeUnit unit) {
        return 0;
    }

    @Override
    public int compareTo(Delayed other) {
        return Integer.compare(number, ((Item) other).number);
    }

    @Override
    public String toString() {
        return "#" + number;
    }
}
