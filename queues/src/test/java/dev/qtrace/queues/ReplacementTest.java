package dev.qtrace.queues;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.qtrace.queues.contract.Item;
import dev.qtrace.queues.contract.Kind;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A user swaps one class name. */
class ReplacementTest {
    @ParameterizedTest
    @EnumSource
    void hasTheConstructorsInterfacesAndMethodsOfItsCounterpart(Kind kind) {
        Class<?> ours = kind.ours(1).getClass();
        Class<?> theirs = kind.jdk(1).getClass();
        assertThat(ours.getModifiers()).isEqualTo(theirs.getModifiers());
        assertThat(ours.getSuperclass()).isEqualTo(theirs.getSuperclass());
        assertThat(ours.getInterfaces()).containsExactlyInAnyOrder(theirs.getInterfaces());
        assertThat(constructorsOf(ours)).isEqualTo(kind == Kind.CAS_RING ? Set.of("[int]") : constructorsOf(theirs));
        assertThat(methodsOf(ours)).isEqualTo(methodsOf(theirs));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, -1, Integer.MIN_VALUE})
    void aCapacityBelowOneIsRefused(int capacity) {
        List<IntFunction<Queue<Item>>> constructors = List.of(
                OneLockRingQueue::new, TwoLockLinkedQueue::new, OneLockLinkedDeque::new, PriorityHeapQueue::new);
        for (IntFunction<Queue<Item>> constructor : constructors) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> constructor.apply(capacity))
                    .withMessageContaining("" + capacity);
        }
    }

    @Test
    void aCollectionConstructorCopiesTheElementsAndRefusesNull() {
        List<Function<Collection<Item>, Queue<Item>>> constructors = List.of(
                items -> new OneLockRingQueue<>(41, true, items),
                TwoLockLinkedQueue::new,
                OneLockLinkedDeque::new,
                LockFreeLinkedQueue::new,
                PriorityHeapQueue::new,
                DelayHeapQueue::new);
        for (Function<Collection<Item>, Queue<Item>> constructor : constructors) {
            List<Item> items =
                    new ArrayList<>(Item.list(new Random(1).ints(40, 0, 100).toArray()));
            Queue<Item> queue = constructor.apply(items);
            queue.add(new Item(50));
            items.add(new Item(50));
            if (queue instanceof PriorityHeapQueue || queue instanceof DelayHeapQueue) {
                Collections.sort(items);
            }
            assertThat(Stream.generate(queue::poll)
                            .takeWhile(item -> item != null)
                            .toList())
                    .isEqualTo(items);
            assertThatNullPointerException().isThrownBy(() -> constructor.apply(null));
            assertThatNullPointerException().isThrownBy(() -> constructor.apply(Arrays.asList(new Item(1), null)));
        }
    }

    @Test
    void aRingRefusesMoreElementsThanItsCapacity() {
        assertThat(new OneLockRingQueue<>(2, false, Item.list(1, 2)).remainingCapacity())
                .isZero();
        assertThatIllegalArgumentException().isThrownBy(() -> new OneLockRingQueue<>(2, false, Item.list(1, 2, 3)));
    }

    @Test
    void aLinkedQueueHasNoBoundUnlessItIsGivenOne() {
        assertThat(new TwoLockLinkedQueue<>().remainingCapacity()).isEqualTo(Integer.MAX_VALUE);
        assertThat(new OneLockLinkedDeque<>().remainingCapacity()).isEqualTo(Integer.MAX_VALUE);
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "PRIORITY", "DELAY"})
    void aFilterThatChangesAnArrayQueueRemovesNothingWrong(Kind kind) {
        Queue<Item> queue = kind.ours(4);
        queue.addAll(Item.list(1, 2, 3));
        assertThatThrownBy(() -> queue.removeIf(item -> item.number() == 1 && queue.remove(item)))
                .isInstanceOf(ConcurrentModificationException.class);
        assertThat(queue).containsExactlyElementsOf(Item.list(2, 3));
    }

    @ParameterizedTest
    @EnumSource(names = {"RING", "CAS_RING", "TWO_LOCK", "DEQUE", "LOCK_FREE"})
    void aQueueThatContainsItselfCanBePrinted(Kind kind) {
        Queue<Object> queue = kind.ours(2);
        queue.add("first");
        queue.add(queue);
        assertThat(queue.toString()).isEqualTo("[first, (this Collection)]");
    }

    @Test
    void theModuleExportsOnePackageAndNeedsOnlyTheBaseModule() throws Exception {
        Path classes = Path.of(HandoffQueue.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        ModuleDescriptor module =
                ModuleFinder.of(classes).find("dev.qtrace.queues").orElseThrow().descriptor();
        assertThat(module.exports()).map(ModuleDescriptor.Exports::source).containsExactly("dev.qtrace.queues");
        assertThat(module.requires())
                .filteredOn(requires -> !requires.modifiers().contains(ModuleDescriptor.Requires.Modifier.STATIC))
                .map(ModuleDescriptor.Requires::name)
                .containsExactly("java.base");
    }

    private static Set<String> constructorsOf(Class<?> type) {
        return Arrays.stream(type.getConstructors())
                .map(constructor -> Arrays.toString(constructor.getGenericParameterTypes()))
                .collect(Collectors.toSet());
    }

    private static Set<String> methodsOf(Class<?> type) {
        return Arrays.stream(type.getMethods())
                .filter(method -> !method.isBridge())
                .map(method -> method.getName()
                        + Arrays.toString(method.getParameterTypes())
                        + Arrays.toString(method.getExceptionTypes()))
                .collect(Collectors.toSet());
    }
}
