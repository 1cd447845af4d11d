package dev.qtrace.programs.tracing;

import io.netty.util.internal.PlatformDependent;
import java.lang.reflect.Constructor;
import java.util.Queue;
import org.agrona.concurrent.ManyToManyConcurrentArrayQueue;
import org.agrona.concurrent.ManyToOneConcurrentArrayQueue;
import org.agrona.concurrent.ManyToOneConcurrentLinkedQueue;
import org.agrona.concurrent.OneToOneConcurrentArrayQueue;
import org.agrona.concurrent.QueuedPipe;
import org.apache.tomcat.util.threads.TaskQueue;
import org.eclipse.jetty.util.BlockingArrayQueue;
import org.jctools.queues.MessagePassingQueue;
import org.jctools.queues.MpmcArrayQueue;
import org.jctools.queues.MpmcUnboundedXaddArrayQueue;
import org.jctools.queues.MpscArrayQueue;
import org.jctools.queues.MpscBlockingConsumerArrayQueue;
import org.jctools.queues.MpscChunkedArrayQueue;
import org.jctools.queues.MpscLinkedQueue;
import org.jctools.queues.SpmcArrayQueue;
import org.jctools.queues.SpscArrayQueue;
import org.jctools.queues.atomic.MpscAtomicArrayQueue;

/** Queues from real libraries, each used by as many threads as it allows. */
final class LibraryQueues {
    private LibraryQueues() {}

    static Subject jctoolsSpscArray() {
        return jctools(new SpscArrayQueue<>(64)).threads(1, 1);
    }

    static Subject jctoolsSpmcArray() {
        return jctools(new SpmcArrayQueue<>(64)).threads(1, 3);
    }

    static Subject jctoolsMpscArray() {
        MpscArrayQueue<Item> queue = new MpscArrayQueue<>(64);
        return jctools(queue)
                .offer("offerIfBelowThreshold", item -> queue.offerIfBelowThreshold(item, 32))
                .offer("failFastOffer", item -> queue.failFastOffer(item) == 0)
                .threads(3, 1);
    }

    static Subject jctoolsMpscAtomicArray() {
        return jctools(new MpscAtomicArrayQueue<>(64)).threads(3, 1);
    }

    static Subject jctoolsMpscChunked() {
        return jctools(new MpscChunkedArrayQueue<>(16, 64)).threads(3, 1);
    }

    static Subject jctoolsMpscLinked() {
        return jctools(new MpscLinkedQueue<>()).threads(3, 1);
    }

    static Subject jctoolsMpmcArray() {
        return jctools(new MpmcArrayQueue<>(64));
    }

    static Subject jctoolsMpmcXadd() {
        return jctools(new MpmcUnboundedXaddArrayQueue<>(64));
    }

    static Subject jctoolsBlockingConsumer() {
        return jctools(new MpscBlockingConsumerArrayQueue<>(64))
                .without("put", "timed offer", "drainTo")
                .searching(null)
                .threads(3, 1);
    }

    static Subject nettyMpsc() {
        return Subject.of(PlatformDependent.newMpscQueue()).threads(3, 1);
    }

    static Subject nettyFixedMpsc() {
        return Subject.of(PlatformDependent.newFixedMpscQueue(64)).threads(3, 1);
    }

    static Subject agronaOneToOne() {
        return agrona(new OneToOneConcurrentArrayQueue<>(64)).threads(1, 1);
    }

    static Subject agronaManyToOne() {
        return agrona(new ManyToOneConcurrentArrayQueue<>(64)).threads(3, 1);
    }

    static Subject agronaManyToMany() {
        return agrona(new ManyToManyConcurrentArrayQueue<>(64));
    }

    static Subject agronaLinked() {
        return Subject.of(new ManyToOneConcurrentLinkedQueue<>())
                .without("addAll")
                .threads(3, 1);
    }

    /** Jetty 9 supports neither {@code put} nor a timed offer on a full queue. */
    static Subject jettyBounded() {
        return Subject.of(new BlockingArrayQueue<>(16));
    }

    @SuppressWarnings({"deprecation", "removal"}) // The one way to get a growing queue in both Jetty 9 and 12.
    static Subject jettyGrowing() {
        return Subject.of(new BlockingArrayQueue<>(4, 4)).without("put", "timed offer");
    }

    @SuppressWarnings("unchecked") // The class is not public, so it is made by reflection.
    static Subject commonsPoolDeque() throws ReflectiveOperationException {
        Constructor<?> constructor = Class.forName("org.apache.commons.pool2.impl.LinkedBlockingDeque")
                .getDeclaredConstructor(int.class);
        constructor.setAccessible(true);
        Object deque = constructor.newInstance(16);
        return Subject.of((Queue<Item>) deque);
    }

    @SuppressWarnings("unchecked") // Items are tasks too.
    static Subject tomcatTaskQueue() {
        Queue<?> queue = new TaskQueue(16);
        return Subject.of((Queue<Item>) queue);
    }

    private static <Q extends Queue<Item> & MessagePassingQueue<Item>> Subject jctools(Q queue) {
        Subject subject = Subject.of(queue)
                .offer("relaxedOffer", queue::relaxedOffer)
                .poll("relaxedPoll", queue::relaxedPoll)
                .drain("drain", (target, most) -> queue.drain(target::add, most));
        subject.inserts.put("fill", (tally, most) -> tally.offered(queue.fill(Item::new, most)));
        return subject;
    }

    private static Subject agrona(QueuedPipe<Item> queue) {
        return Subject.of(queue)
                .drain("drain", (target, most) -> queue.drain(target::add, most))
                .drain("drainTo", queue::drainTo);
    }
}
