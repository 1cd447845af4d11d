package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.Trace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;

/** The queues that the programs {@code Traffic} and {@code Waits} can make, each named by its factory method. */
final class Subjects {
    static final long UNBOUNDED = -1;

    /** One queue: its capacity, the oldest Java that has it, and what it can wait for. */
    record Subject(String name, long capacity, int oldestJava, List<String> waits) {
        @Override
        public String toString() {
            return name;
        }
    }

    private static final String INCLUDED =
            "include=" + Programs.PACKAGE + "HomeMadeQueues$MonitorMailbox;*.HomeMadeQueues$LockedConv*";

    private static final List<Subject> ALL = List.of(
            row("JdkQueues.arrayBlocking", 16, 8, "empty", "full", "lock", "timeout"),
            row("JdkQueues.fairArrayBlocking", 1, 8, "empty", "full", "lock", "timeout"),
            row("JdkQueues.linkedBlocking", 16, 8, "empty", "full", "lock", "timeout"),
            row("JdkQueues.linkedBlockingDeque", 16, 8, "empty", "full", "lock", "timeout"),
            row("JdkQueues.priorityBlocking", UNBOUNDED, 8, "empty", "lock", "timeout"),
            row("JdkQueues.delay", UNBOUNDED, 8, "empty", "delay", "lock", "timeout"),
            row("JdkQueues.synchronous", 0, 8, "empty", "full", "timeout"),
            row("JdkQueues.fairSynchronous", 0, 8, "empty", "full", "timeout"),
            row("JdkQueues.linkedTransfer", UNBOUNDED, 8, "empty", "full", "timeout"),
            row("JdkQueues.concurrentLinked", UNBOUNDED, 8),
            row("JdkQueues.concurrentLinkedDeque", UNBOUNDED, 8),
            row("JdkQueues.copiedArrayBlocking", 16, 8),
            row("JdkQueues.copiedLinkedBlocking", UNBOUNDED, 8),
            row("JdkQueues.copiedLinkedBlockingDeque", UNBOUNDED, 8),
            row("JdkQueues.copiedPriorityBlocking", UNBOUNDED, 8),
            row("JdkQueues.copiedDelay", UNBOUNDED, 8),
            row("JdkQueues.copiedLinkedTransfer", UNBOUNDED, 8),
            row("JdkQueues.copiedConcurrentLinked", UNBOUNDED, 8),
            row("JdkQueues.copiedConcurrentLinkedDeque", UNBOUNDED, 8),
            row("JdkQueues.plainSubclass", 16, 8),
            row("JdkQueues.overridingSubclass", 16, 8, "empty", "full", "lock", "timeout"),
            row("OurQueues.oneLockRing", 16, 11, "empty", "full", "lock", "timeout"),
            row("OurQueues.casRing", 16, 11, "empty", "full", "timeout"),
            row("OurQueues.twoLockLinked", 16, 11, "empty", "full", "lock", "timeout"),
            row("OurQueues.oneLockLinkedDeque", 16, 11, "empty", "full", "lock", "timeout"),
            row("OurQueues.lockFreeLinked", UNBOUNDED, 11),
            row("OurQueues.handoff", 0, 11, "empty", "full", "timeout"),
            row("OurQueues.fairHandoff", 0, 11, "empty", "full", "timeout"),
            row("OurQueues.priorityHeap", UNBOUNDED, 11, "empty", "lock", "timeout"),
            row("OurQueues.delayHeap", UNBOUNDED, 11, "empty", "delay", "lock", "timeout"),
            row("OurQueues.copiedOneLockRing", 16, 11),
            row("OurQueues.copiedLockFreeLinked", UNBOUNDED, 11),
            row("LibraryQueues.jctoolsSpscArray", 64, 8),
            row("LibraryQueues.jctoolsSpmcArray", 64, 8),
            row("LibraryQueues.jctoolsMpscArray", 64, 8),
            row("LibraryQueues.jctoolsMpscAtomicArray", 64, 8),
            row("LibraryQueues.jctoolsMpscChunked", 64, 8),
            row("LibraryQueues.jctoolsMpscLinked", UNBOUNDED, 8),
            row("LibraryQueues.jctoolsMpmcArray", 64, 8),
            row("LibraryQueues.jctoolsMpmcXadd", UNBOUNDED, 8),
            row("LibraryQueues.jctoolsBlockingConsumer", 64, 8, "empty", "timeout"),
            row("LibraryQueues.nettyMpsc", UNBOUNDED, 8),
            row("LibraryQueues.nettyFixedMpsc", 64, 8),
            row("LibraryQueues.agronaOneToOne", 64, 8),
            row("LibraryQueues.agronaManyToOne", 64, 8),
            row("LibraryQueues.agronaManyToMany", 64, 8),
            row("LibraryQueues.agronaLinked", UNBOUNDED, 8),
            row("LibraryQueues.jettyBounded", 16, 17, "empty", "full", "lock", "timeout"),
            row("LibraryQueues.jettyGrowing", UNBOUNDED, 8, "empty", "lock", "timeout"),
            row("LibraryQueues.commonsPoolDeque", 16, 8, "empty", "full", "lock", "timeout"),
            row("LibraryQueues.tomcatTaskQueue", 16, 8, "empty", "full", "lock", "timeout"),
            row("HomeMadeQueues.lockedQueue", UNBOUNDED, 8, "empty", "full", "lock"),
            row("HomeMadeQueues.monitorQueue", UNBOUNDED, 8, "empty", "full"),
            row("HomeMadeQueues.casStack", UNBOUNDED, 8),
            row("HomeMadeQueues.monitorMailbox", UNBOUNDED, 8, "empty", "full"),
            row("HomeMadeQueues.lockedConveyor", UNBOUNDED, 8, "empty", "full", "lock"));

    private static final List<String> COUNTS = List.of("enqueued", "dequeued", "failedOffers", "emptyPolls");

    private Subjects() {}

    private static Subject row(String name, long capacity, int oldestJava, String... waits) {
        return new Subject(name, capacity, oldestJava, List.of(waits));
    }

    static Stream<Subject> on(Jvm jvm) {
        return ALL.stream().filter(subject -> subject.oldestJava() <= jvm.feature());
    }

    /** Each JVM with each subject that it can run and that has all the given kinds of wait. */
    static Stream<Arguments> onEachJvm(String... waits) {
        return Jvm.all().stream()
                .flatMap(jvm -> on(jvm).filter(subject -> subject.waits().containsAll(Arrays.asList(waits)))
                        .map(subject -> Arguments.of(jvm, subject)));
    }

    /** Prepares a program with all that any subject needs. */
    static Launch launch(Jvm jvm, String program, String detail, Stream<String> names) {
        return Libraries.addQueues(Programs.launch(jvm, program, names.toArray()), jvm)
                .agent("quiet=true,detail=" + detail + "," + INCLUDED);
    }

    /** The queue that the factory made. Those that its own constructor or class loading made are not it. */
    static JsonNode queue(Trace trace, String name) {
        List<JsonNode> candidates = trace.queuesCreatedIn(name + "(").stream()
                .filter(queue -> trace.frames(queue).stream()
                        .noneMatch(frame -> frame.contains(".<clinit>(") || frame.contains(".loadClass(")))
                .sorted(Comparator.comparing(queue -> trace.frames(queue).size()))
                .toList();
        assertThat(candidates).as("queues created in %s", name).isNotEmpty();
        JsonNode outermost = candidates.get(0);
        assertThat(candidates)
                .as("rows for %s", name)
                .filteredOn(queue -> queue.get("class").equals(outermost.get("class")))
                .hasSize(1);
        return outermost;
    }

    /** Holds the trace's totals for each subject to those that {@code Traffic} printed. */
    static void assertExactCounts(Fork traffic, Trace trace, String... names) {
        for (String name : names) {
            JsonNode queue = queue(trace, name);
            assertThat(counts(count -> trace.total(queue, count)))
                    .as("%s in %s", name, traffic.directory())
                    .isEqualTo(trueCounts(traffic, name));
        }
    }

    static Map<String, Long> trueCounts(Fork traffic, String name) {
        return counts(count -> Programs.printedNumber(traffic, name + "." + count));
    }

    static Map<String, Long> counts(ToLongFunction<String> source) {
        return COUNTS.stream().collect(Collectors.toMap(count -> count, source::applyAsLong));
    }
}
