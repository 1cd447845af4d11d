package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A sink of {@code drainTo} that throws, or calls the queue that it drains. */
class SinkTest {
    static Stream<Subject> roomy() {
        return Subjects.roomy().filter(subject -> subject.kind() != Kind.LOCK_FREE);
    }

    /** The JDK's queues lose elements or break when a sink changes them, so a run over those alone has none here. */
    static Stream<Subject> ours() {
        return roomy().filter(subject -> !subject.jdk());
    }

    /** With two locks, a drain keeps the take lock and the old count until it ends, as in the JDK's queue. */
    static Stream<Subject> oursWithOneLockOrNone() {
        return ours().filter(subject -> subject.kind() != Kind.TWO_LOCK);
    }

    static Stream<Subject> oursBounded() {
        return oursWithOneLockOrNone().filter(subject -> subject.kind().bounded());
    }

    @ParameterizedTest
    @MethodSource("roomy")
    void anElementThatTheSinkRefusesIsStillTheFirst(Subject subject) {
        BlockingQueue<Item> queue = filled(subject);
        Sink<Item> sink = new Sink<>(item -> {
            if (item.number() == 2) {
                Sink.refuse(item);
            }
        });
        assertThatIllegalStateException().isThrownBy(() -> queue.drainTo(sink));
        assertThat(sink).containsExactly(new Item(1));
        assertThat(pollAll(queue)).isEqualTo(Item.list(2, 3));
    }

    @ParameterizedTest(allowZeroInvocations = true)
    @MethodSource("ours")
    void aDrainEndsThoughItsSinkKeepsInserting(Subject subject) {
        BlockingQueue<Item> queue = filled(subject);
        Sink<Item> sink = new Sink<>(item -> queue.put(new Item(item.number() + 10)));
        assertThat(queue.drainTo(sink, 100)).isEqualTo(3);
        assertThat(sink).containsExactlyElementsOf(Item.list(1, 2, 3));
        assertThat(pollAll(queue)).isEqualTo(Item.list(11, 12, 13));
    }

    @ParameterizedTest(allowZeroInvocations = true)
    @MethodSource("ours")
    void anUrgentElementFromTheSinkIsNotRemovedInPlaceOfTheDrainedOne(Subject subject) {
        BlockingQueue<Item> queue = filled(subject);
        assertThat(queue.drainTo(new Sink<>(item -> queue.put(new Item(0))), 1)).isOne();
        assertThat(pollAll(queue)).containsExactlyInAnyOrderElementsOf(Item.list(0, 2, 3));
    }

    @ParameterizedTest(allowZeroInvocations = true)
    @MethodSource("oursWithOneLockOrNone")
    void aSinkThatClearsTheQueueLeavesItUsable(Subject subject) {
        BlockingQueue<Item> queue = filled(subject);
        assertThat(queue.drainTo(new Sink<>(item -> queue.clear()))).isOne();
        assertThat(queue.size()).isZero();
        queue.add(new Item(4));
        assertThat(pollAll(queue)).isEqualTo(Item.list(4));
    }

    @ParameterizedTest(allowZeroInvocations = true)
    @MethodSource("oursBounded")
    void aSinkThatWaitsForRoomHoldsUpNoPollAndLosesNothing(Subject subject) {
        BlockingQueue<Item> queue = subject.createFull();
        List<Item> all = new ArrayList<>(queue);
        List<Item> extra = Item.list(101, 102);
        all.addAll(extra);
        Sink<Item> sink = new Sink<>(item -> {
            for (Item inserted : extra) {
                queue.put(inserted);
            }
        });
        Actor<Integer> drainer = Actor.blockedIn(() -> queue.drainTo(sink, 1));
        List<Item> seen = new ArrayList<>();
        for (int polls = 0; polls < extra.size(); polls++) {
            seen.add(Actor.start(() -> queue.poll(100, MILLISECONDS)).result());
        }
        assertThat(drainer.result()).isOne();
        seen.addAll(sink);
        seen.addAll(pollAll(queue));
        assertThat(seen).hasSameElementsAs(all);
    }

    private static BlockingQueue<Item> filled(Subject subject) {
        return (BlockingQueue<Item>) subject.createWith(1, 2, 3);
    }

    private static List<Item> pollAll(BlockingQueue<Item> queue) {
        List<Item> items = new ArrayList<>();
        for (Item item = queue.poll(); item != null; item = queue.poll()) {
            items.add(item);
        }
        return items;
    }
}
