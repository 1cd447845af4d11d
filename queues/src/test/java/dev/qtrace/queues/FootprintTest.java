package dev.qtrace.queues;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.queues.contract.Actor;
import dev.qtrace.queues.contract.Item;
import dev.qtrace.queues.contract.Kind;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.commons.support.ReflectionSupport;

/** Nodes, not just the elements and threads in them, must leave with their owners. */
class FootprintTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCancelledWaitersNodeIsUnlinkedWhereverItStands(boolean fair) {
        for (List<Integer> order : List.of(List.of(0, 1, 2), List.of(2, 1, 0), List.of(1, 2, 0), List.of(1, 0, 2))) {
            BlockingQueue<Item> queue = new HandoffQueue<>(fair);
            int empty = countObjects(queue);
            List<Actor<Item>> waiters = IntStream.range(0, 3)
                    .mapToObj(index -> Actor.blockedIn(queue::take))
                    .toList();
            int waiting = waiters.size();
            for (int index : order) {
                waiters.get(index).cancel();
                assertThat(countObjects(queue)).isEqualTo(empty + --waiting);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void racingTimeoutsLeaveNoNodeBehind(boolean fair) {
        BlockingQueue<Item> queue = new HandoffQueue<>(fair);
        Actor<Item> staying = Actor.blockedIn(queue::take);
        int before = countObjects(queue);
        List<Actor<Boolean>> pollers = IntStream.range(0, 4)
                .mapToObj(index -> Actor.start(() -> {
                    for (int poll = 0; poll < 5000; poll++) {
                        assertThat(queue.poll(1, NANOSECONDS)).isNull();
                    }
                    return true;
                }))
                .toList();
        pollers.forEach(Actor::result);
        assertThat(countObjects(queue)).isEqualTo(before);
        queue.add(new Item(1));
        assertThat(staying.result()).isEqualTo(new Item(1));
    }

    @ParameterizedTest
    @EnumSource(names = {"TWO_LOCK", "DEQUE", "LOCK_FREE"})
    void removalsBehindAnElementThatStaysLeaveNoTrailOfNodes(Kind kind) {
        List<Consumer<Queue<String>>> ways =
                List.of(queue -> queue.remove("goes"), queue -> queue.removeIf("goes"::equals), queue -> {
                    Iterator<String> iterator = queue.iterator();
                    iterator.next();
                    iterator.next();
                    iterator.remove();
                });
        for (Consumer<Queue<String>> way : ways) {
            Queue<String> queue = kind.ours(2);
            queue.add("stays");
            int before = countObjects(queue);
            for (int round = 0; round < 100; round++) {
                queue.add("goes");
                way.accept(queue);
            }
            assertThat(countObjects(queue)).isLessThanOrEqualTo(before + 2);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"TWO_LOCK", "DEQUE", "LOCK_FREE"})
    void anIdleIteratorHoldsNoTrailOfNodes(Kind kind) {
        Queue<String> queue = kind.ours(3);
        queue.addAll(List.of("first", "second"));
        Iterator<String> idle = queue.iterator();
        int before = countObjects(idle);
        for (int round = 0; round < 100; round++) {
            queue.add("next");
            queue.remove();
        }
        assertThat(countObjects(idle)).isLessThanOrEqualTo(before + 4);
    }

    /** Counts the objects of this library that can be reached from the root. */
    private static int countObjects(Object root) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> pending = new ArrayDeque<>(List.of(root));
        while (!pending.isEmpty()) {
            Object object = pending.pop();
            if (isOurs(object.getClass()) && seen.add(object)) {
                pending.addAll(fieldValues(object));
            }
        }
        return seen.size();
    }

    private static List<Object> fieldValues(Object object) {
        List<Object> values = new ArrayList<>();
        for (Class<?> type = object.getClass(); isOurs(type); type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    ReflectionSupport.tryToReadFieldValue(field, object)
                            .toOptional()
                            .ifPresent(values::add);
                }
            }
        }
        return values;
    }

    private static boolean isOurs(Class<?> type) {
        return type.getPackageName().equals(HandoffQueue.class.getPackageName());
    }
}
