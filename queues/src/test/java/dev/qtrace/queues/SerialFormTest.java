package dev.qtrace.queues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qtrace.queues.contract.Actor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InvalidClassException;
import java.io.InvalidObjectException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files in {@code golden/} were written by the first version of each queue. They must always open, so never write them again. */
class SerialFormTest {
    private static final List<String> STORED = List.of("b", "c", "a");

    @ParameterizedTest
    @ValueSource(
            classes = {OneLockRingQueue.class, CasRingQueue.class, TwoLockLinkedQueue.class, OneLockLinkedDeque.class})
    void aStoredBoundedQueueOpens(Class<?> type) throws Exception {
        BlockingQueue<String> queue = (BlockingQueue<String>) open(golden(type));
        assertThat(queue).isExactlyInstanceOf(type).containsExactlyElementsOf(STORED);
        assertThat(queue.remainingCapacity()).isEqualTo(2);
        queue.put("d");
        assertThat(queue.take()).isEqualTo("b");
    }

    @Test
    void aStoredLockFreeQueueOpens() throws Exception {
        Queue<String> queue = open(golden(LockFreeLinkedQueue.class));
        queue.add("d");
        assertThat(queue).isExactlyInstanceOf(LockFreeLinkedQueue.class).containsExactly("b", "c", "a", "d");
    }

    @Test
    void aStoredPriorityQueueOpensWithItsComparator() throws Exception {
        Queue<String> queue = open(golden(PriorityHeapQueue.class));
        queue.add("d");
        assertThat(Stream.generate(queue::poll).limit(5)).containsExactly("d", "c", "b", "a", null);
    }

    @Test
    void aStoredHandoffQueueOpensAndIsStillFair() throws Exception {
        BlockingQueue<String> queue = (BlockingQueue<String>) open(golden(HandoffQueue.class));
        List<Actor<String>> consumers = List.of(Actor.blockedIn(queue::take), Actor.blockedIn(queue::take));
        queue.addAll(List.of("first", "second"));
        assertThat(consumers).map(Actor::result).containsExactly("first", "second");
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                OneLockRingQueue.class,
                CasRingQueue.class,
                TwoLockLinkedQueue.class,
                OneLockLinkedDeque.class,
                LockFreeLinkedQueue.class,
                HandoffQueue.class,
                PriorityHeapQueue.class
            })
    void aQueueIsStillWrittenAsItWas(Class<?> type) throws Exception {
        assertThat(write(open(golden(type)))).isEqualTo(golden(type));
    }

    @ParameterizedTest
    @ValueSource(
            classes = {OneLockRingQueue.class, CasRingQueue.class, TwoLockLinkedQueue.class, OneLockLinkedDeque.class})
    void aStreamWithAnImpossibleCapacityIsRefused(Class<?> type) {
        assertThatThrownBy(() -> open(withCapacity(golden(type), 0)))
                .isInstanceOf(InvalidObjectException.class)
                .hasMessageContaining("at least 1");
        assertThatThrownBy(() -> open(withCapacity(golden(type), 2)))
                .isInstanceOf(InvalidObjectException.class)
                .hasMessageContaining("more elements");
    }

    @ParameterizedTest
    @ValueSource(classes = {OneLockRingQueue.class, CasRingQueue.class})
    void aFiltersLimitOnArraysAppliesToARing(Class<?> type) throws IOException {
        byte[] huge = withCapacity(golden(type), 1 << 30);
        ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(huge));
        in.setObjectInputFilter(ObjectInputFilter.Config.createFilter("maxarray=1000"));
        assertThatThrownBy(in::readObject).isInstanceOf(InvalidClassException.class);
    }

    @Test
    void aSubclassKeepsItsClassAndFields() throws Exception {
        NamedQueue queue = new NamedQueue("orders");
        queue.addAll(STORED);
        NamedQueue copy = (NamedQueue) open(write(queue));
        assertThat(copy.name).isEqualTo("orders");
        assertThat(copy).containsExactlyElementsOf(STORED);
    }

    private static byte[] golden(Class<?> type) throws IOException {
        try (InputStream in = SerialFormTest.class.getResourceAsStream("golden/" + type.getSimpleName() + ".ser")) {
            return in.readAllBytes();
        }
    }

    /** Replaces the stored capacity of 5. */
    private static byte[] withCapacity(byte[] stream, int capacity) {
        ByteBuffer bytes = ByteBuffer.wrap(stream);
        int offset = IntStream.range(0, stream.length - 3)
                .filter(index -> bytes.getInt(index) == 5)
                .findFirst()
                .orElseThrow();
        return bytes.putInt(offset, capacity).array();
    }

    private static byte[] write(Object queue) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(queue);
        }
        return bytes.toByteArray();
    }

    @SuppressWarnings("unchecked") // All of these streams hold a queue of strings.
    private static Queue<String> open(byte[] stream) throws IOException, ClassNotFoundException {
        return (Queue<String>) new ObjectInputStream(new ByteArrayInputStream(stream)).readObject();
    }

    private static final class NamedQueue extends TwoLockLinkedQueue<String> {
        private static final long serialVersionUID = 1;

        final String name;

        NamedQueue(String name) {
            this.name = name;
        }
    }
}
