package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Makes the same random calls on a queue and on the JDK's, and compares every result, exception and state. */
class DifferentialTest {
    private static final int SEEDS = 8;
    private static final int STEPS = 1000;

    @ParameterizedTest
    @MethodSource(Subjects.ALL)
    void behavesLikeTheJdksQueue(Subject subject) {
        assumeFalse(subject.jdk(), "it would be compared with itself");
        Kind kind = subject.kind();
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            Queue<Item> actual = subject.create();
            Queue<Item> expected = kind.jdk(subject.capacity());
            List<Call> calls = callsFor(kind);
            int insertionsInTen = seed;
            for (int step = 0; step < STEPS; step++) {
                Call call =
                        random.nextInt(10) < insertionsInTen ? calls.get(0) : calls.get(random.nextInt(calls.size()));
                Item item = random.nextInt(30) == 0 ? null : new Item(random.nextInt(12));
                String where = "seed " + seed + ", step " + step + ": " + call.name() + " with " + item;
                assertThat(call.outcome(actual, item)).as(where).isEqualTo(call.outcome(expected, item));
                assertThat(contents(kind, actual)).as(where).isEqualTo(contents(kind, expected));
            }
        }
    }

    private static List<Call> callsFor(Kind kind) {
        List<Call> calls = new ArrayList<>(queueCalls(kind));
        if (kind != Kind.LOCK_FREE) {
            calls.addAll(blockingCalls());
        }
        if (kind == Kind.DEQUE) {
            calls.addAll(dequeCalls());
        }
        return calls;
    }

    @SuppressWarnings({"ModifyingCollectionWithItself", "CollectionToArraySafeParameter"}) // Misuse is compared too.
    private static List<Call> queueCalls(Kind kind) {
        return List.of(
                new Call("offer", Queue::offer),
                new Call("add", Queue::add),
                new Call("addAll", (queue, item) -> queue.addAll(twoFrom(item))),
                new Call("addAll of nothing", (queue, item) -> queue.addAll(List.of())),
                new Call("addAll of itself", (queue, item) -> queue.addAll(queue)),
                new Call("poll", (queue, item) -> queue.poll()),
                new Call("remove", (queue, item) -> queue.remove()),
                new Call("peek", (queue, item) -> queue.peek()),
                new Call("element", (queue, item) -> queue.element()),
                new Call("size", (queue, item) -> queue.size()),
                new Call("isEmpty", (queue, item) -> queue.isEmpty()),
                new Call("contains", Queue::contains),
                new Call("containsAll", (queue, item) -> queue.containsAll(twoFrom(item))),
                new Call("remove(Object)", (queue, item) -> queue.remove(item)),
                new Call("removeAll", (queue, item) -> queue.removeAll(twoFrom(item))),
                new Call("retainAll", (queue, item) -> queue.retainAll(Item.list(0, 1, 2, 3, 5, 6, 7, 9, 10))),
                new Call("removeIf", (queue, item) -> queue.removeIf(item == null ? null : item::equals)),
                new Call("clear", (queue, item) -> item == null && done(queue::clear)),
                new Call("iterator", (queue, item) -> inOrder(kind, walk(queue.iterator(), item))),
                new Call("stream", (queue, item) -> inOrder(kind, queue.stream().toList())),
                new Call("toArray", (queue, item) -> inOrder(kind, List.of(queue.toArray(new Item[0])))),
                new Call("toArray of another type", (queue, item) -> queue.toArray(new String[0]).length),
                new Call(
                        "toString",
                        (queue, item) -> kind.heap() ? queue.toString().length() : queue.toString()));
    }

    private static List<Call> blockingCalls() {
        return List.of(
                blocking("offer in no time", (queue, item) -> queue.offer(item, 0, SECONDS)),
                blocking("offer in the past", (queue, item) -> queue.offer(item, Long.MIN_VALUE, SECONDS)),
                blocking("put", (queue, item) -> queue.remainingCapacity() > 0 && Waits.put(queue, item)),
                blocking("poll in no time", (queue, item) -> queue.poll(0, SECONDS)),
                blocking("poll in the past", (queue, item) -> queue.poll(Long.MIN_VALUE, SECONDS)),
                blocking("take", (queue, item) -> queue.isEmpty() ? null : queue.take()),
                blocking("remainingCapacity", (queue, item) -> queue.remainingCapacity()),
                blocking("drainTo itself", (queue, item) -> queue.drainTo(queue)),
                blocking("drainTo null", (queue, item) -> queue.drainTo(null, 0)),
                blocking("drainTo a full sink", (queue, item) -> queue.drainTo(new ArrayBlockingQueue<>(1), 2)),
                blocking("drainTo", (queue, item) -> {
                    List<Item> sink = new ArrayList<>();
                    return List.of(
                            item == null ? queue.drainTo(sink) : queue.drainTo(sink, item.number() % 5 - 1), sink);
                }));
    }

    private static List<Call> dequeCalls() {
        return List.of(
                deque("offerFirst", BlockingDeque::offerFirst),
                deque("offerLast", BlockingDeque::offerLast),
                deque("offerFirst in no time", (deque, item) -> deque.offerFirst(item, 0, SECONDS)),
                deque("addFirst", (deque, item) -> done(() -> deque.addFirst(item))),
                deque("addLast", (deque, item) -> done(() -> deque.addLast(item))),
                deque("push", (deque, item) -> done(() -> deque.push(item))),
                deque("putFirst", (deque, item) -> {
                    if (deque.remainingCapacity() > 0) {
                        deque.putFirst(item);
                    }
                    return true;
                }),
                deque("pollFirst", (deque, item) -> deque.pollFirst()),
                deque("pollLast", (deque, item) -> deque.pollLast()),
                deque("pollLast in no time", (deque, item) -> deque.pollLast(0, SECONDS)),
                deque("takeLast", (deque, item) -> deque.isEmpty() ? null : deque.takeLast()),
                deque("removeFirst", (deque, item) -> deque.removeFirst()),
                deque("removeLast", (deque, item) -> deque.removeLast()),
                deque("pop", (deque, item) -> deque.pop()),
                deque("peekFirst", (deque, item) -> deque.peekFirst()),
                deque("peekLast", (deque, item) -> deque.peekLast()),
                deque("getFirst", (deque, item) -> deque.getFirst()),
                deque("getLast", (deque, item) -> deque.getLast()),
                deque("removeFirstOccurrence", BlockingDeque::removeFirstOccurrence),
                deque("removeLastOccurrence", BlockingDeque::removeLastOccurrence),
                deque("descendingIterator", (deque, item) -> walk(deque.descendingIterator(), item)));
    }

    private static Call blocking(String name, Body<BlockingQueue<Item>> body) {
        return new Call(name, (queue, item) -> body.apply((BlockingQueue<Item>) queue, item));
    }

    private static Call deque(String name, Body<BlockingDeque<Item>> body) {
        return new Call(name, (queue, item) -> body.apply((BlockingDeque<Item>) queue, item));
    }

    private static List<Item> twoFrom(Item item) {
        return item == null ? List.of() : Item.list(item.number(), item.number() + 1);
    }

    private static boolean done(Runnable action) {
        action.run();
        return true;
    }

    private static List<Item> walk(Iterator<Item> iterator, Item unwanted) {
        List<Item> seen = new ArrayList<>();
        while (iterator.hasNext()) {
            Item item = iterator.next();
            seen.add(item);
            if (item.equals(unwanted)) {
                iterator.remove();
            }
        }
        return seen;
    }

    private static List<Item> contents(Kind kind, Queue<Item> queue) {
        return inOrder(kind, List.of(queue.toArray(new Item[0])));
    }

    /** A heap's iteration order is not specified. */
    private static List<Item> inOrder(Kind kind, List<Item> items) {
        return kind.heap() ? items.stream().sorted().toList() : items;
    }

    private interface Body<Q> {
        Object apply(Q queue, Item item) throws InterruptedException;
    }

    private record Call(String name, Body<Queue<Item>> body) {
        Object outcome(Queue<Item> queue, Item item) {
            try {
                return body.apply(queue, item);
            } catch (RuntimeException | InterruptedException e) {
                return e.getClass();
            }
        }
    }
}
