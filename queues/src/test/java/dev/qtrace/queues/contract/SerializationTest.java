package dev.qtrace.queues.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.testing.SerializableTester;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SerializationTest {
    @ParameterizedTest
    @MethodSource(Subjects.SERIALIZABLE)
    void aCopyHasTheSameElementsAndRoom(Subject subject) {
        Queue<Item> queue = subject.create();
        for (Item item : Item.list(5, 3, 8, 1)) {
            queue.offer(item);
        }
        queue.poll();
        queue.offer(new Item(4));
        Queue<Item> copy = SerializableTester.reserialize(queue);
        assertThat(copy).hasSameClassAs(queue);
        for (int number = 10; number < 30; number++) {
            assertThat(copy.offer(new Item(number))).isEqualTo(queue.offer(new Item(number)));
        }
        while (!queue.isEmpty()) {
            assertThat(copy.poll()).isEqualTo(queue.poll());
        }
        assertThat(copy).isEmpty();
    }

    @ParameterizedTest
    @MethodSource(Subjects.WORK_QUEUES)
    void aCopyHasWaitersOfItsOwn(Subject subject) {
        BlockingQueue<Item> queue = subject.createBlocking();
        Actor<Item> original = Actor.blockedIn(queue::take);
        BlockingQueue<Item> copy = SerializableTester.reserialize(queue);
        Actor<Item> consumer = Actor.blockedIn(copy::take);
        copy.add(new Item(1));
        assertThat(consumer.result()).isEqualTo(new Item(1));
        original.cancel();
    }

    @ParameterizedTest
    @MethodSource(Subjects.ROOMY_FIFO)
    void anElementMayReferBackToItsQueue(Subject subject) {
        Queue<Object[]> queue = subject.create();
        queue.add(new Object[] {queue});
        Queue<Object[]> copy = SerializableTester.reserialize(queue);
        assertThat(copy.remove()[0]).isSameAs(copy);
    }
}
