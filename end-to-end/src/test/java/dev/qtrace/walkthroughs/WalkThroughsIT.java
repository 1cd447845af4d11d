package dev.qtrace.walkthroughs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A call returns after it has let go of the lock, so the order of different threads' returns is not asserted. */
class WalkThroughsIT {
    @ParameterizedTest
    @CsvSource({"walk-fair-ring, OneLockRingQueue", "walk-fair-ring-jdk, ArrayBlockingQueue"})
    void onAFairRingASignalledThreadGoesToTheBackOfTheLine(String sample, String queueClass) {
        Story story = Story.of(sample);

        assertThat(story.printed()).contains("(" + queueClass + ", capacity 3");
        assertThat(story.told("gets the lock|awaits not|lines up|wakes"))
                .containsExactly(
                        "1 gets the lock",
                        "1 gets the lock",
                        "2 gets the lock",
                        "3 gets the lock",
                        "4 gets the lock",
                        "4 finds the queue full and awaits notFull",
                        "holder gets the lock",
                        "A gets the lock",
                        "A signals notFull: 4 lines up for the lock behind D",
                        "B gets the lock",
                        "C gets the lock",
                        "D gets the lock",
                        "D finds the queue empty and awaits notEmpty",
                        "4 wakes from notFull, signalled by A, and has the lock again",
                        "4 signals notEmpty: D lines up for the lock",
                        "D wakes from notEmpty, signalled by 4, and has the lock again");
        assertThat(story.told("calls put"))
                .containsExactly("1 calls put(e1)", "2 calls put(e2)", "3 calls put(e3)", "4 calls put(e4)");
        assertThat(story.told("returns from take"))
                .containsExactlyInAnyOrder(
                        "A returns from take with e1",
                        "B returns from take with e2",
                        "C returns from take with e3",
                        "D returns from take with e4");
        assertThat(story.after("4 asks")).isEqualTo("depth 1/3 | lock: 1, line: 2, 3, 4");
        assertThat(story.after("4 finds")).isEqualTo("depth 3/3 | lock free | awaiting notFull: 4");
        assertThat(story.after("D asks")).isEqualTo("depth 3/3 | lock: holder, line: A, B, C, D | awaiting notFull: 4");
        assertThat(story.after("A signals")).isEqualTo("depth 2/3 | lock: A, line: B, C, D, 4");
        assertThat(story.after("D finds")).isEqualTo("depth 0/3 | lock free, line: 4 | awaiting notEmpty: D");
        assertThat(story.after("4 signals")).isEqualTo("depth 1/3 | lock: 4, line: D");
        assertThat(story.after("D returns")).isEqualTo("depth 0/3 | lock free");
        assertThat(story.sampleOutput()).contains("{A=1, B=2, C=3, D=4}");
    }

    @ParameterizedTest
    @CsvSource({"walk-unfair-ring, OneLockRingQueue", "walk-unfair-ring-jdk, ArrayBlockingQueue"})
    void onAnUnfairRingARunningThreadBargesPastAWaitingOne(String sample, String queueClass) {
        Story story = Story.of(sample).lastAttempt();

        assertThat(story.printed()).contains("(" + queueClass + ", capacity 3");
        assertThat(story.told("^\\d(#\\d+)? gets the lock").stream().map(told -> told.replaceAll("#\\d+", "")))
                .containsExactly(
                        "1 gets the lock",
                        "3 gets the lock",
                        "3 gets the lock ahead of 2, which was first in line",
                        "2 gets the lock",
                        "4 gets the lock");
        assertThat(story.told("refused")).singleElement().asString().matches("4(#\\d+)? returns from offer, refused");
        assertThat(story.told("returns from poll"))
                .containsExactly(
                        "main returns from poll with " + offeredBy("1", story),
                        "main returns from poll with " + offeredBy("3", story),
                        "main returns from poll with " + offeredBy("2", story),
                        "main returns from poll with nothing");
        assertThat(story.told("and awaits|wakes")).isEmpty();
    }

    @Test
    void onTheCasRingAWokenProducerWakesTheNextAndASearchHoldsUpNobody() {
        Story story = Story.of("walk-cas-ring");

        assertThat(story.printed()).contains("(CasRingQueue, capacity 2");
        assertThat(story.told("parks|resumes|CAS|headLock, which|^A gets").stream()
                        .map(told -> told.replaceAll("at \\S+ ", "")))
                .containsExactly(
                        "main wins the CAS casTail",
                        "main wins the CAS casTail",
                        "3 finds the queue full and parks",
                        "4 finds the queue full and parks",
                        "main wins the CAS casHead",
                        "main unparks 3",
                        "3 resumes, unparked by main",
                        "3 wins the CAS casTail",
                        "3 unparks 4",
                        "4 resumes, unparked by 3",
                        "4 wins the CAS casTail",
                        "main wins the CAS casHead",
                        "A wins the CAS casHead",
                        "main wins the CAS casTail");
        assertThat(story.after("4 finds")).startsWith("depth 2/2").endsWith("parked: 3, 4");
        assertThat(story.after("main returns from put, having added e5"))
                .startsWith("depth 1/2")
                .contains("headLock free");
        assertThat(story.told("calls contains|returns from contains|A returns|added e5").stream()
                        .map(told -> told.split(" ", 2)[0]))
                .containsExactly("searcher", "A", "main", "searcher");
        assertThat(story.told("returns from take"))
                .containsExactly("main returns from take with e3", "A returns from take with e4");
    }

    @Test
    void withTwoLocksAPutOverlapsATakeAndARemovalHoldsUpBoth() {
        Story story = Story.of("walk-two-locks");

        assertThat(story.told("^(taker|putter)-1 (calls|returns)"))
                .containsExactly(
                        "taker-1 calls take",
                        "putter-1 calls put(e5)",
                        "putter-1 returns from put, having added e5",
                        "taker-1 returns from take with e2");
        assertThat(story.after("putter-1 gets putLock"))
                .contains("putLock: putter-1", "takeLock: drainer, line: taker-1");
        assertThat(story.after("taker-2 asks for takeLock, which remover holds"))
                .isEqualTo("depth 3/8 | putLock: remover, line: putter-2 | takeLock: remover, line: taker-2");
        assertThat(story.told("^(remover|putter-2|taker-2) returns"))
                .containsExactlyInAnyOrder(
                        "remover returns from remove, having removed an element",
                        "putter-2 returns from put, having added e6",
                        "taker-2 returns from take with e4");
    }

    @Test
    void anOfferThatLosesTheCasOnNextMovesOnAndWinsTheNext() {
        assumeTrue(Runtime.getRuntime().availableProcessors() > 1, "a CAS race needs two processors");
        // Interpreted, one overlap in twenty or more collides. Compiled, as it is when the threads have had to share a
        // core for the first rounds, the gap between the read and the CAS is so short that a whole run can miss it.
        Story story = Story.of(
                "walk-lost-cas",
                "-XX:CompileCommand=quiet",
                "-XX:CompileCommand=exclude,dev.qtrace.queues.*::*",
                "-XX:CompileCommand=exclude,java.lang.invoke.VarHandle*::*");
        List<Story.Line> links = story.lines().stream()
                .filter(line -> line.told().matches("(?i).* the CAS at .*next"))
                .toList();
        int[] losses = IntStream.range(0, links.size())
                .filter(index -> links.get(index).told().contains("loses"))
                .toArray();

        assertThat(losses).as("lost CASes after %s", story.sampleOutput()).isNotEmpty();
        for (int loss : losses) {
            String loser = links.get(loss).thread();
            assertThat(links.get(loss - 1).told()).startsWith((loser.equals("A") ? "B" : "A") + " wins");
            assertThat(links.get(loss + 1).told()).startsWith(loser + " wins");
        }
        assertThat(story.told("returns from offer, having added")).hasSize(links.size() - losses.length);
    }

    @Test
    void aFairHandOffServesTheFirstProducerAndAnUnfairOneTheLast() {
        Story story = Story.of("walk-handoff");

        assertThat(story.after("fair-3 finds no consumer and parks"))
                .isEqualTo("depth 0 | parked: fair-1, fair-2, fair-3");
        assertThat(story.after("unfair-3 finds no consumer and parks"))
                .isEqualTo("depth 0 | parked: unfair-1, unfair-2, unfair-3");
        assertThat(story.told("^main (unparks|returns)"))
                .containsExactly(
                        "main unparks fair-1",
                        "main returns from take with e1",
                        "main unparks fair-2",
                        "main returns from take with e2",
                        "main unparks fair-3",
                        "main returns from take with e3",
                        "main unparks unfair-3",
                        "main returns from take with e6",
                        "main unparks unfair-2",
                        "main returns from take with e5",
                        "main unparks unfair-1",
                        "main returns from take with e4");
        assertThat(story.told("resumes, unparked by main")).hasSize(6);
    }

    @Test
    void aHeapOfTwoSlotsGrowsToSixAndGivesTheSmallestFirst() {
        Story story = Story.of("walk-heap");

        assertThat(story.after("main returns from offer, having added e2")).isEqualTo("depth 2 | 2 slots | lock free");
        assertThat(story.after("main wins the CAS")).isEqualTo("depth 2 | 2 slots | lock free");
        assertThat(story.told("grown")).singleElement().asString().endsWith("the heap has grown from 2 to 6 slots");
        assertThat(story.after("main returns from offer, having added e4")).isEqualTo("depth 4 | 6 slots | lock free");
        assertThat(story.told("returns from poll"))
                .containsExactly(
                        "main returns from poll with e4",
                        "main returns from poll with e1",
                        "main returns from poll with e2",
                        "main returns from poll with e3");
        assertThat(story.sampleOutput()).contains("array: [1, 2, 6, 4]", "polled: [1, 2, 4, 6]");
    }

    @Test
    void onlyTheLeaderWaitsTimedAndAnEarlierElementStartsItsWaitOver() {
        Story story = Story.of("walk-leader");

        assertThat(story.told("and awaits|lines up|wakes"))
                .startsWith(
                        "A finds nothing due and awaits available for up to 3600.0 s",
                        "B finds nothing due and awaits available",
                        "C finds nothing due and awaits available",
                        "main signals available: A lines up for the lock",
                        "A wakes from available, signalled by main, and has the lock again",
                        "A finds nothing due and awaits available for up to 200 ms",
                        "A wakes from available, not signalled, and has the lock again",
                        "A signals available: B lines up for the lock",
                        "B wakes from available, signalled by A, and has the lock again");
        assertThat(story.after("C finds")).endsWith("lock free | awaiting available: A, B, C");
        assertThat(story.told("returns from take")).containsExactly("A returns from take with e2");
        assertThat(story.told("^B finds nothing due and awaits available for up to"))
                .hasSize(1);
    }

    private static String offeredBy(String thread, Story story) {
        return story.told("^" + thread + "(#\\d+)? calls offer").get(0).replaceAll(".*\\((e\\d+)\\)", "$1");
    }
}
