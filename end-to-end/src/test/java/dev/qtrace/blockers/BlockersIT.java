package dev.qtrace.blockers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Fork;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.Launch;
import dev.qtrace.kit.OnEachJvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Each kind of blocker is recorded with its identity, its waiters and its releaser. One fork holds them all, and runs
 * until the facts that are found by looking have been written.
 */
class BlockersIT {
    /** The program's name for each blocker, and its kind. */
    private static final Map<String, String> KINDS = Map.ofEntries(
            Map.entry("monitor", "monitor"),
            Map.entry("lock", "lock"),
            Map.entry("read lock", "lock"),
            Map.entry("stamped lock", "lock"),
            Map.entry("condition", "condition"),
            Map.entry("wait", "condition"),
            Map.entry("task", "future"),
            Map.entry("queued task", "future"),
            Map.entry("promise", "future"),
            Map.entry("latch", "latch"),
            Map.entry("barrier", "barrier"),
            Map.entry("phaser", "barrier"),
            Map.entry("join", "join"),
            Map.entry("pipe", "pipe"),
            Map.entry("process", "process"));

    private static final Set<String> WITH_ONE_WAITER = Set.of("pipe", "process");
    private static final List<String> OWNED = List.of("monitor", "lock", "read lock", "task", "join", "pipe");
    private static final List<String> SIGNALLED = List.of("condition", "wait", "promise", "latch", "barrier", "phaser");
    private static final Set<String> ON_A_MONITOR = Set.of("monitor", "wait", "pipe");

    private static final PerJvm<Recorded> PLATFORM = new PerJvm<>(jvm -> play(jvm, false));
    private static final PerJvm<Recorded> VIRTUAL = new PerJvm<>(jvm -> play(jvm, true));

    @OnEachJvm
    void eachKindHasItsIdentityWaitersAndReleaser(Jvm jvm) {
        assertStandstill(PLATFORM.on(jvm), Set.of());
        assertReleasersAreSeen(PLATFORM.on(jvm), Set.of());
    }

    @OnEachJvm(from = 21)
    void soItHasOnVirtualThreads(Jvm jvm) {
        assertStandstill(VIRTUAL.on(jvm), withoutReleaser(jvm, true));
        assertReleasersAreSeen(VIRTUAL.on(jvm), withoutReleaser(jvm, true));
    }

    @OnEachJvm
    void refusedPermitsAreCountedExactly(Jvm jvm) {
        assertRefusalsAreCounted(PLATFORM.on(jvm).trace());
    }

    @OnEachJvm(from = 21)
    void soTheyAreOnVirtualThreads(Jvm jvm) {
        assertRefusalsAreCounted(VIRTUAL.on(jvm).trace());
    }

    private static Recorded play(Jvm jvm, boolean virtual) {
        Set<String> withoutReleaser = withoutReleaser(jvm, virtual);
        try (Fork fork = Launch.program(jvm, "dev.qtrace.programs.blockers.EveryBlocker", virtual)
                .jvmOptions("-Djdk.virtualThreadScheduler.parallelism=16")
                .quickStart()
                .start()) {
            fork.awaitFacts(() -> assertStandstill(soFar(fork), withoutReleaser));
            fork.send("release").awaitFacts(() -> assertReleasersAreSeen(soFar(fork), withoutReleaser));
            return new Recorded(fork.finish().succeeded().trace());
        }
    }

    /** Before Java 25 the JVM does not tell which monitor a virtual thread waits at. */
    private static Set<String> withoutReleaser(Jvm jvm, boolean virtual) {
        return virtual && jvm.feature() < 25 ? ON_A_MONITOR : Set.of();
    }

    private static Recorded soFar(Fork fork) {
        return new Recorded(Trace.soFar(fork.traceFile()));
    }

    private static void assertStandstill(Recorded recorded, Set<String> withoutReleaser) {
        assertEachHasOneIdentity(recorded);
        assertOwnersAreNamed(recorded, withoutReleaser);
        assertAStampedLockLeadsToTheCodeThatItGuards(recorded);
        assertAQueuedTaskLeadsToItsPool(recorded);
        assertAPermitLeadsToItsHolder(recorded);
        assertAChildsFullPipeIsSeen(recorded);
        assertLateTasksAreSeen(recorded);
        assertShortLivedBlockersFold(recorded);
    }

    private static void assertEachHasOneIdentity(Recorded recorded) {
        KINDS.forEach((name, kind) -> {
            JsonNode blocker = recorded.blockerOf(name + " waiter");
            assertThat(blocker.get("kind").asText()).as(name).isEqualTo(kind);
            assertThat(recorded.isIn(recorded.stay(name + " waiter"), "EveryBlocker"))
                    .as("the stack of %s waiter", name)
                    .isTrue();
            if (!WITH_ONE_WAITER.contains(name)) {
                assertThat(recorded.blockerOf(name + " second")).as(name).isEqualTo(blocker);
            }
            if (!kind.equals("future") && !blocker.get("class").asText().equals("unknown")) {
                assertThat(blocker.has("folded")).as("%s is folded", name).isFalse();
            }
        });
        assertThat(KINDS.keySet())
                .extracting(name -> recorded.blockerOf(name + " waiter").get("id"))
                .doesNotHaveDuplicates();
    }

    private static void assertOwnersAreNamed(Recorded recorded, Set<String> withoutReleaser) {
        for (String name : OWNED) {
            if (!withoutReleaser.contains(name)) {
                assertThat(recorded.owners(recorded.by(name + " waiter", "stay")))
                        .containsOnly(name + " releaser");
            }
        }
    }

    private static void assertReleasersAreSeen(Recorded recorded, Set<String> withoutReleaser) {
        for (String name : SIGNALLED) {
            if (!withoutReleaser.contains(name)) {
                assertThat(recorded.onBlockerOf(name + " waiter", "release"))
                        .filteredOn(release -> recorded.isIn(release, "EveryBlocker"))
                        .extracting(release -> recorded.trace().threadName(release, "thread"))
                        .contains(name + " releaser");
            }
        }
    }

    /** It remembers no reader, so its releaser is whoever is inside a method that unlocks it. */
    private static void assertAStampedLockLeadsToTheCodeThatItGuards(Recorded recorded) {
        assertThat(recorded.onBlockerOf("stamped lock waiter", "role"))
                .anyMatch(role -> role.get("role").asText().equals("releaser")
                        && role.get("frame").asText().contains("readUnderStamp"));
        assertThat(recorded.by("stamped lock releaser", "stay"))
                .anyMatch(stay -> recorded.isIn(stay, "readUnderStamp"));
    }

    private static void assertAQueuedTaskLeadsToItsPool(Recorded recorded) {
        JsonNode stay = recorded.stay("queued task waiter");

        assertThat(stay.get("queue"))
                .isEqualTo(recorded.trace().queueCreatedIn("busyPool").get("id"));
        assertThat(stay.has("owner")).isFalse();
    }

    private static void assertAPermitLeadsToItsHolder(Recorded recorded) {
        Trace trace = recorded.trace();
        JsonNode semaphore = trace.queueCreatedIn("onePermit");

        assertThat(semaphore.get("order").asText()).isEqualTo("permits");
        assertThat(trace.records("open", semaphore))
                .extracting(wait -> trace.threadName(wait, "thread"))
                .contains("semaphore waiter", "semaphore second");
        assertThat(trace.records("held", semaphore))
                .allMatch(loan -> recorded.isIn(loan, "takePermit"))
                .extracting(loan -> trace.threadName(loan, "thread"))
                .containsOnly("semaphore releaser");
    }

    private static void assertRefusalsAreCounted(Trace trace) {
        JsonNode semaphore = trace.queueCreatedIn("onePermit");

        assertThat(trace.total(semaphore, "emptyPolls")).isEqualTo(1000);
        assertThat(trace.total(semaphore, "dequeued")).isEqualTo(1);
    }

    private static void assertAChildsFullPipeIsSeen(Recorded recorded) {
        assertThat(recorded.by("process waiter", "unread")).isNotEmpty().allSatisfy(unread -> {
            assertThat(unread.get("name").asText()).isEqualTo("stdout");
            assertThat(recorded.isIn(recorded.blocker(unread.get("blocker")), "childProcess"))
                    .isTrue();
        });
    }

    private static void assertLateTasksAreSeen(Recorded recorded) {
        Trace trace = recorded.trace();
        List<JsonNode> onTimer = recorded.by("timer releaser", "late");
        List<JsonNode> onPool = trace.records("late", trace.queueCreatedIn("EveryBlocker.scheduler"));

        assertThat(List.of(onTimer, onPool))
                .allSatisfy(late -> assertThat(late)
                        .anyMatch(record -> record.get("task").asText().endsWith("$Heartbeat")));
        assertThat(recorded.blocker(onTimer.get(0).get("blocker")).get("kind").asText())
                .isEqualTo("timer");
    }

    private static void assertShortLivedBlockersFold(Recorded recorded) {
        List<JsonNode> stays = recorded.by("caller", "stay").stream()
                .filter(stay -> recorded.isIn(stay, "CountDownLatch.await") && stay.has("on"))
                .toList();

        assertThat(stays.stream().map(stay -> stay.get("thread")).distinct()).hasSize(20);
        assertThat(stays.stream().map(stay -> recorded.blocker(stay.get("on"))).distinct())
                .singleElement()
                .matches(blocker -> blocker.has("folded"));
    }
}
