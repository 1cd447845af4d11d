package dev.qtrace.programs.tracing;

import com.lmax.disruptor.BlockingWaitStrategy;
import com.lmax.disruptor.EventHandler;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.SleepingWaitStrategy;
import com.lmax.disruptor.dsl.Disruptor;
import com.lmax.disruptor.dsl.ProducerType;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Starves the consumers of two Disruptors and then stalls them until the producers wait. After a line of input it lets
 * 1,000 events through each, and logs 1,000 lines if its argument is true. The same bytecode runs on Disruptor 3 and 4.
 */
public final class Rings {
    private static final int EVENTS = 1000;
    private static final CountDownLatch gate = new CountDownLatch(1);
    private static final List<Actor> producers = new ArrayList<>();
    private static final List<Disruptor<Object>> disruptors = new ArrayList<>();
    private static final AtomicLong handled = new AtomicLong();

    /** Kept, so that the ring lasts to the end. */
    static RingBuffer<Object> polledRing;

    private Rings() {}

    public static void main(String[] arguments) throws Exception {
        chained();
        polled();
        stall("blocking", blockingMultiProducer(), 2);
        stall("sleeping", sleepingSingleProducer(), 1);
        Console.print("stalled", true);
        Console.awaitLine();
        gate.countDown();
        for (Actor producer : producers) {
            producer.join();
        }
        Actor.await(() -> handled.get() == 2 * EVENTS);
        disruptors.forEach(Disruptor::shutdown);
        if (Boolean.parseBoolean(arguments[0])) {
            log();
        }
    }

    private static Disruptor<Object> blockingMultiProducer() {
        return new Disruptor<>(
                Object::new, 16, Pools.named("blocking-handler"), ProducerType.MULTI, new BlockingWaitStrategy());
    }

    private static Disruptor<Object> sleepingSingleProducer() {
        return new Disruptor<>(
                Object::new, 16, Pools.named("sleeping-handler"), ProducerType.SINGLE, new SleepingWaitStrategy());
    }

    @SuppressWarnings("unchecked") // Generic varargs.
    private static void stall(String name, Disruptor<Object> disruptor, int producerCount) throws Exception {
        disruptors.add(disruptor);
        EventHandler<Object> handler = (event, sequence, endOfBatch) -> {
            gate.await();
            handled.incrementAndGet();
        };
        disruptor.handleEventsWith(handler);
        RingBuffer<Object> ring = disruptor.start();
        Actor.await(() -> isParked(name + "-handler-1"));
        Thread.sleep(120);
        for (int i = 0; i < producerCount; i++) {
            producers.add(Actor.start(name + "-producer-" + i, () -> publish(ring, EVENTS / producerCount))
                    .blockedIn("next"));
        }
        if (producerCount > 1) {
            Console.print(name + ".accepted", ring.tryPublishEvent((event, sequence) -> {}));
        }
    }

    /** One event is stuck in the second of three handlers. The first has handled it, and the third waits for it. */
    @SuppressWarnings("unchecked") // Generic varargs.
    private static void chained() {
        Disruptor<Object> disruptor = new Disruptor<>(
                Object::new, 16, Pools.named("chained-handler"), ProducerType.SINGLE, new SleepingWaitStrategy());
        disruptors.add(disruptor);
        EventHandler<Object> first = (event, sequence, endOfBatch) -> {};
        EventHandler<Object> slow = (event, sequence, endOfBatch) -> gate.await();
        EventHandler<Object> last = (event, sequence, endOfBatch) -> {};
        disruptor.handleEventsWith(first).then(slow).then(last);
        disruptor.start().publishEvent((event, sequence) -> {});
    }

    /** A poller finds nothing once, and is then stuck in its handler. */
    private static void polled() throws InterruptedException {
        RingBuffer<Object> ring = RingBuffer.createSingleProducer(Object::new, 16);
        EventPoller<Object> poller = ring.newPoller();
        polledRing = ring;
        ring.addGatingSequences(poller.getSequence());
        Actor.start("poller", () -> {
                    poller.poll((event, sequence, endOfBatch) -> true);
                    ring.publish(ring.next());
                    poller.poll((event, sequence, endOfBatch) -> gate.await(1, TimeUnit.HOURS));
                })
                .blockedIn("await");
    }

    private static boolean isParked(String name) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals(name))
                .map(Thread::getState)
                .anyMatch(state -> state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING);
    }

    private static void publish(RingBuffer<Object> ring, int events) {
        for (int sent = 0; sent < events; sent += 5) {
            ring.publish(ring.next());
            ring.publishEvent((event, sequence) -> {});
            long last = ring.next(3);
            ring.publish(last - 2, last);
        }
    }

    /** It refers to the logger's ring. What left a ring just before it was collected would not be counted. */
    static Object loggersRing;

    private static void log() throws ReflectiveOperationException {
        Logger logger = LogManager.getLogger("audit");
        for (int i = 0; i < EVENTS; i++) {
            logger.error("line {}", i);
        }
        Object context = LogManager.getContext(false);
        loggersRing = context.getClass().getMethod("createRingBufferAdmin").invoke(context);

        LogManager.shutdown();
    }
}
