package dev.qtrace.benchmarks.ring;

import java.util.Arrays;
import java.util.List;

/** Who puts and who takes. */
public enum Load {
    ONE_TO_ONE("1x1", 1, 1),
    FOUR_TO_ONE("4x1", 4, 1),
    FOUR_TO_FOUR("4x4", 4, 4),
    /** Far more threads than processors. */
    CROWD("32x32", 32, 32),
    /** The consumers are the workers of a {@code ThreadPoolExecutor}. A producer that is refused waits for room. */
    EXECUTOR("executor", 4, 4),
    /** A consumer takes one element, and drains those behind it into a list. */
    DRAIN_ONE_TO_ONE("1x1 drainTo", 1, 1),
    DRAIN_FOUR_TO_ONE("4x1 drainTo", 4, 1),
    DRAIN_FOUR_TO_FOUR("4x4 drainTo", 4, 4),
    /** The consumer drains, and the producer inserts lists. */
    ADD_ALL("1x1 addAll", 1, 1),
    /** The producer sleeps before each element, so that the consumer is always waiting. */
    TRICKLE("trickle", 1, 1);

    final String label;
    final int producers;
    final int consumers;

    Load(String label, int producers, int consumers) {
        this.label = label;
        this.producers = producers;
        this.consumers = consumers;
    }

    boolean drains() {
        return this == DRAIN_ONE_TO_ONE || this == DRAIN_FOUR_TO_ONE || this == DRAIN_FOUR_TO_FOUR || this == ADD_ALL;
    }

    int batchSize() {
        return this == TRICKLE ? 1 << 7 : 1 << 17;
    }

    /** One in so many elements is timed. Reading the clock costs more than a fast queue does. */
    int timedOneIn() {
        return this == TRICKLE ? 1 : 512;
    }

    /** In the order of their turns. */
    List<Contender> contenders() {
        return Arrays.stream(Contender.values())
                .filter(contender -> contender.suits(this))
                .toList();
    }
}
