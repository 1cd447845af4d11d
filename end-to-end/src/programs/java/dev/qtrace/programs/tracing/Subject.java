package dev.qtrace.programs.tracing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.lang.reflect.Method;
import java.util.AbstractCollection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.TransferQueue;
import java.util.function.Consumer;

/** A queue under test, with every way to put elements in and take them out. */
final class Subject {
    /** One call that moves at most {@code most} elements and notes what happened. */
    interface Move {
        void make(Tally tally, int most) throws Exception;
    }

    interface Offer {
        boolean offer(Item item) throws Exception;
    }

    interface Put {
        void put(Item item) throws Exception;
    }

    interface Drain {
        void drain(List<Item> target, int most);
    }

    /** Keeps the queues reachable, so that the agent does not fold them as short-lived. */
    private static final List<Subject> ALL = new ArrayList<>();

    final Object queue;
    final Map<String, Move> inserts = new LinkedHashMap<>();
    final Map<String, Move> removals = new LinkedHashMap<>();
    int producers = 3;
    int consumers = 3;
    int initialElements;

    /** A call that runs its argument's {@code equals} under the queue's lock. */
    Consumer<Object> search;

    Subject(Object queue) {
        this.queue = queue;
        synchronized (ALL) {
            ALL.add(this);
        }
    }

    /** Calls a factory in this package, named as in {@code JdkQueues.delayQueue}. */
    static Subject named(String name) throws ReflectiveOperationException {
        String[] parts = name.split("\\.", 2);
        Method factory =
                Class.forName("dev.qtrace.programs.tracing." + parts[0]).getDeclaredMethod(parts[1]);
        return (Subject) factory.invoke(null);
    }

    /** Uses all the methods of the standard interfaces that the queue implements. */
    static Subject of(Queue<Item> queue) {
        Subject subject = new Subject(queue).asQueue(queue);
        if (queue instanceof Deque) {
            subject.asDeque((Deque<Item>) queue);
        }
        if (queue instanceof BlockingQueue) {
            subject.asBlockingQueue((BlockingQueue<Item>) queue);
        }
        if (queue instanceof BlockingDeque) {
            subject.asBlockingDeque((BlockingDeque<Item>) queue);
        }
        if (queue instanceof TransferQueue) {
            subject.asTransferQueue((TransferQueue<Item>) queue);
        }
        return subject;
    }

    Subject threads(int producers, int consumers) {
        this.producers = producers;
        this.consumers = consumers;
        return this;
    }

    Subject createdWith(int elements) {
        initialElements = elements;
        return this;
    }

    Subject searching(Consumer<Object> search) {
        this.search = search;
        return this;
    }

    Subject without(String... methods) {
        inserts.keySet().removeAll(Arrays.asList(methods));
        removals.keySet().removeAll(Arrays.asList(methods));
        return this;
    }

    Subject offer(String name, Offer call) {
        inserts.put(name, (tally, most) -> {
            try {
                tally.offered(call.offer(new Item()));
            } catch (IllegalStateException full) {
                tally.offered(false);
            }
        });
        return this;
    }

    Subject put(String name, Put call) {
        return offer(name, item -> {
            call.put(item);
            return true;
        });
    }

    Subject poll(String name, Callable<Item> call) {
        removals.put(name, (tally, most) -> {
            try {
                tally.polled(call.call());
            } catch (NoSuchElementException empty) {
                tally.polled(null);
            }
        });
        return this;
    }

    Subject drain(String name, Drain call) {
        removals.put(name, (tally, most) -> {
            List<Item> target = new ArrayList<>();
            call.drain(target, most);
            tally.drained(target);
        });
        return this;
    }

    private Subject asQueue(Queue<Item> queue) {
        inserts.put("addAll", (tally, most) -> {
            Batch batch = new Batch(most);
            try {
                queue.addAll(batch);
                tally.enqueued += most;
            } catch (IllegalStateException full) {
                tally.enqueued += batch.handedOut - 1;
                tally.failedOffers++;
            }
        });
        return offer("offer", queue::offer)
                .offer("add", queue::add)
                .poll("poll", queue::poll)
                .poll("remove", queue::remove)
                .searching(queue::remove);
    }

    private void asDeque(Deque<Item> deque) {
        offer("offerFirst", deque::offerFirst)
                .offer("offerLast", deque::offerLast)
                .put("addFirst", deque::addFirst)
                .put("addLast", deque::addLast)
                .put("push", deque::push)
                .poll("pollFirst", deque::pollFirst)
                .poll("pollLast", deque::pollLast)
                .poll("removeFirst", deque::removeFirst)
                .poll("removeLast", deque::removeLast)
                .poll("pop", deque::pop);
    }

    private void asBlockingQueue(BlockingQueue<Item> queue) {
        put("put", queue::put)
                .offer("timed offer", item -> queue.offer(item, 1, MILLISECONDS))
                .poll("take", queue::take)
                .poll("timed poll", () -> queue.poll(1, MILLISECONDS))
                .drain("drainTo", queue::drainTo);
    }

    private void asBlockingDeque(BlockingDeque<Item> deque) {
        put("putFirst", deque::putFirst)
                .put("putLast", deque::putLast)
                .offer("timed offerFirst", item -> deque.offerFirst(item, 1, MILLISECONDS))
                .offer("timed offerLast", item -> deque.offerLast(item, 1, MILLISECONDS))
                .poll("takeFirst", deque::takeFirst)
                .poll("takeLast", deque::takeLast)
                .poll("timed pollFirst", () -> deque.pollFirst(1, MILLISECONDS))
                .poll("timed pollLast", () -> deque.pollLast(1, MILLISECONDS));
    }

    private void asTransferQueue(TransferQueue<Item> queue) {
        put("transfer", queue::transfer)
                .offer("tryTransfer", queue::tryTransfer)
                .offer("timed tryTransfer", item -> queue.tryTransfer(item, 1, MILLISECONDS));
    }

    /** Knows how far {@code addAll} got before a full queue stopped it. */
    private static final class Batch extends AbstractCollection<Item> {
        private final int size;
        private int handedOut;

        Batch(int size) {
            this.size = size;
        }

        @Override
        public int size() {
            return size;
        }

        @Override
        public Iterator<Item> iterator() {
            handedOut = 0;
            return new Iterator<Item>() {
                @Override
                public boolean hasNext() {
                    return handedOut < size;
                }

                @Override
                public Item next() {
                    handedOut++;
                    return new Item();
                }
            };
        }
    }
}
