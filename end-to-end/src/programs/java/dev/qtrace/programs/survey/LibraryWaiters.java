package dev.qtrace.programs.survey;

import com.lmax.disruptor.BlockingWaitStrategy;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import com.zaxxer.hikari.util.ConcurrentBag;
import java.util.concurrent.TimeUnit;

/** Threads that are blocked in libraries' queues, where what they wait on is not a field of the queue. */
public final class LibraryWaiters {
    private static final RingBuffer<Object> FULL =
            RingBuffer.createSingleProducer(Object::new, 4, new BlockingWaitStrategy());
    private static final RingBuffer<Object> EMPTY =
            RingBuffer.createSingleProducer(Object::new, 8, new BlockingWaitStrategy());
    private static final ConcurrentBag<ConcurrentBag.IConcurrentBagEntry> BAG = new ConcurrentBag<>(waiting -> {});

    private LibraryWaiters() {}

    public static void main(String[] arguments) throws Exception {
        FULL.addGatingSequences(new Sequence());
        for (int slot = 0; slot < FULL.getBufferSize(); slot++) {
            FULL.publish(FULL.next());
        }
        Threads.block("publisher", () -> FULL.publish(FULL.next()));
        Threads.block("handler", () -> EMPTY.newBarrier().waitFor(0));
        Threads.block("borrower", () -> BAG.borrow(1, TimeUnit.HOURS));
        Threads.announce();
        Threads.awaitLine();
    }
}
