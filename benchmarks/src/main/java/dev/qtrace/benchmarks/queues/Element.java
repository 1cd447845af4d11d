package dev.qtrace.benchmarks.queues;

import java.util.Random;
import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;

/** An element that suits every queue: it has a priority, and it is always due. */
record Element(int priority) implements Delayed {
    /** The same elements on every call, with priorities in no order. */
    static Element[] shuffled(int count) {
        return new Random(1).ints(count).mapToObj(Element::new).toArray(Element[]::new);
    }

    @Override
    public long getDelay(TimeUnit unit) {
        return 0;
    }

    @Override
    public int compareTo(Delayed other) {
        return Integer.compare(priority, ((Element) other).priority);
    }
}
