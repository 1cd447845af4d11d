package dev.qtrace.viewer.model.steps;

import static dev.qtrace.viewer.model.steps.StepScript.A;
import static dev.qtrace.viewer.model.steps.StepScript.B;
import static dev.qtrace.viewer.model.steps.StepScript.C;
import static dev.qtrace.viewer.model.steps.StepScript.D;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StepReplayTest {
    @TempDir
    Path directory;

    private final StepScript script = new StepScript("capacity=3");

    @Test
    void aSignalledThreadJoinsTheBackOfTheLocksLine() {
        script.locks(A, "lock").step(A, "await", "name=notFull reason=full").locks(B, "lock");
        script.step(C, "lock", "name=lock").step(B, "signal", "name=notFull target=1");

        List<ReplayedStep> steps = play(script);

        assertThat(steps.get(2).words()).isEqualTo("finds the queue full and awaits notFull");
        assertThat(steps.get(2).after().locks().get(0).owner()).isNull();
        assertThat(steps.get(2).after().conditions().get(0).first()).containsExactly("A");
        assertThat(last(steps).words()).isEqualTo("signals notFull: A lines up for the lock behind C");
        assertThat(last(steps).after().locks().get(0).line().first()).containsExactly("C", "A");
        assertThat(last(steps).after().conditions().get(0).count()).isZero();
    }

    @Test
    void aWaiterThatTimesOutLeavesTheConditionAndOwnsTheLock() {
        script.locks(A, "lock").step(A, "await", "name=notEmpty reason=empty timeout=250000000");
        script.step(A, "wake", "name=notEmpty");

        List<ReplayedStep> steps = play(script);

        assertThat(steps.get(2).words()).endsWith("awaits notEmpty for up to 250 ms");
        assertThat(last(steps).words()).isEqualTo("wakes from notEmpty, not signalled, and has the lock again");
        assertThat(last(steps).after().locks().get(0).owner()).isEqualTo("A");
        assertThat(last(steps).after().conditions().get(0).count()).isZero();
    }

    @Test
    void namesTheThreadThatWasOvertaken() {
        script.locks(A, "lock")
                .step(B, "lock", "name=lock")
                .step(A, "release", "name=lock")
                .locks(C, "lock");

        List<ReplayedStep> steps = play(script);

        assertThat(steps.get(2).words()).isEqualTo("asks for the lock, which A holds");
        assertThat(last(steps).words()).isEqualTo("gets the lock ahead of B, which was first in line");
        assertThat(last(steps).after().locks().get(0).line().first()).containsExactly("B");
    }

    @Test
    void aThreadThatGivesUpLeavesTheLine() {
        script.locks(A, "lock").step(B, "lock", "name=lock").step(B, "giveUp", "name=lock");

        assertThat(last(play(script)).after().locks().get(0).line().count()).isZero();
    }

    @Test
    void aMonitorEnteredTwiceIsHeldUntilItIsLeftTwiceAlsoAcrossAWait() {
        script.locks(A, "monitor").locks(A, "monitor").step(A, "await", "name=monitor reason=empty");
        script.step(A, "wake", "name=monitor")
                .step(A, "release", "name=monitor")
                .step(A, "release", "name=monitor");

        assertThat(play(script))
                .extracting(step -> step.after().locks().get(0).owner())
                .containsExactly(null, "A", "A", "A", null, "A", "A", null);
    }

    @Test
    void eachConditionFreesAndRefillsOnlyItsOwnLock() {
        script.locks(A, "putLock").locks(B, "takeLock").step(B, "await", "name=notEmpty reason=empty");
        script.locks(A, "takeLock").step(A, "signalAll", "name=notEmpty target=2");

        List<QueueState.Lock> locks = last(play(script)).after().locks();

        assertThat(locks.get(0).owner()).isEqualTo("A");
        assertThat(locks.get(0).line().count()).isZero();
        assertThat(locks.get(1).line().first()).containsExactly("B");
    }

    @Test
    void aDepthReadOutsideTheLockDoesNotReplaceOneReadInside() {
        script.locks(A, "lock")
                .step(A, "release", "name=lock depth=2")
                .step(B, "return", "op=size result=done depth=1");

        assertThat(last(play(script)).after().depth()).isEqualTo(2);
    }

    @Test
    void countsTheDepthOfAQueueThatKeepsNoneUntilARemovalOfUnknownSize() {
        script.step(A, "return", "op=addAll result=enqueued count=3")
                .step(B, "return", "op=poll result=dequeued count=1");
        script.step(B, "return", "op=clear result=done");

        assertThat(play(script)).extracting(step -> step.after().depth()).containsExactly(3L, 2L, -1L);
    }

    @Test
    void aCountedDepthIsUnknownWhileAProducerRefillsWhatADrainFrees() {
        script.step(A, "return", "op=addAll result=enqueued count=3").step(B, "call", "op=drainTo");
        script.step(A, "return", "op=put result=enqueued count=1").step(A, "return", "op=put result=enqueued count=1");
        script.step(B, "return", "op=drainTo result=dequeued count=3");

        assertThat(play(script)).extracting(step -> step.after().depth()).containsExactly(3L, -1L, -1L, -1L, 2L);
    }

    @Test
    void aCountedDepthIsUnknownUntilTheLastOfOverlappingDrainsReturns() {
        script.step(A, "return", "op=addAll result=enqueued count=3");
        script.step(B, "call", "op=drainTo").step(C, "call", "op=drainTo");
        script.step(B, "return", "op=drainTo result=empty").step(C, "return", "op=drainTo result=dequeued count=2");

        assertThat(play(script)).extracting(step -> step.after().depth()).containsExactly(3L, -1L, -1L, -1L, 1L);
    }

    @Test
    void aDrainWhoseReturnOmitsWhatItRemovedEndsTheCount() {
        for (String result : List.of("threw", "enqueued count=1", "refused")) {
            StepScript drain = new StepScript("capacity=3").step(A, "return", "op=addAll result=enqueued count=3");
            drain.step(B, "call", "op=drainTo").step(B, "return", "op=drainTo result=" + result);

            assertThat(last(play(drain)).after().depth()).as(result).isEqualTo(-1);
        }
    }

    @Test
    void aDepthThatWasReadStaysKnownDuringADrain() {
        script.step(B, "call", "op=drainTo depth=3").step(B, "return", "op=drainTo result=threw depth=2");

        assertThat(play(script)).extracting(step -> step.after().depth()).containsExactly(3L, 2L);
    }

    @Test
    void aPutThatReturnsBeforeTheTakeThatMadeItsRoomDoesNotExceedTheCapacity() {
        script.step(A, "return", "op=addAll result=enqueued count=3").step(B, "call", "op=take");
        script.step(A, "return", "op=put result=enqueued count=1").step(B, "return", "op=take result=dequeued count=1");

        assertThat(play(script)).extracting(step -> step.after().depth()).containsExactly(3L, 3L, 3L, 3L);
    }

    @Test
    void doesNotCountTheDepthOfAQueueThatWasAlreadyInUse() {
        StepScript partial = new StepScript("partial=true").step(A, "return", "op=offer result=enqueued count=1");

        assertThat(last(play(partial)).after().depth()).isEqualTo(-1);
    }

    @Test
    void labelsElementsInTheOrderInWhichTheyAppear() {
        script.step(A, "call", "op=put element=977").step(B, "call", "op=put element=12");
        script.step(C, "return", "op=take result=dequeued count=1 element=977");

        assertThat(play(script))
                .extracting(ReplayedStep::words)
                .containsExactly("calls put(e1)", "calls put(e2)", "returns from take with e1");
    }

    @Test
    void showsWhoIsParkedOnAHandOff() {
        StepScript handoff = new StepScript("order=handoff capacity=0");
        handoff.step(A, "park", "reason=full").step(B, "park", "reason=full").step(C, "unpark", "target=2");
        handoff.step(B, "resume", "wokenBy=3");

        List<ReplayedStep> steps = play(handoff);

        assertThat(steps.get(0).words()).isEqualTo("finds no consumer and parks");
        assertThat(steps.get(2).after().parked().first()).containsExactly("A", "B");
        assertThat(last(steps).words()).isEqualTo("resumes, unparked by C");
        assertThat(last(steps).after().parked().first()).containsExactly("A");
    }

    @Test
    void countsEachThreadOfAFoldedGroup() {
        script.record("thread", "id=-1 name=worker-# group=true");
        script.step(-1, "park", "reason=empty").step(-1, "park", "reason=empty").step(-1, "call", "op=take");

        assertThat(last(play(script)).after().parked())
                .isEqualTo(new QueueState.Line("parked", List.of("worker-#"), 2));
    }

    @Test
    void tellsThreadsOfOneNameApart() {
        script.record("thread", "id=4 name=A").step(A, "call", "op=take").step(D, "call", "op=take");

        assertThat(play(script)).extracting(ReplayedStep::thread).containsExactly("A#1", "A#4");
    }

    @Test
    void sortsStepsHoweverLateTheyWereWritten() {
        List<Long> order =
                new ArrayList<>(LongStream.rangeClosed(1, 500).boxed().toList());
        Random random = new Random(7);
        for (int from = 0; from < 500; from += 50) {
            Collections.shuffle(order.subList(from, from + 50), random);
        }
        order.forEach(seq -> script.step(A, "call", "op=size seq=" + seq));

        assertThat(play(script))
                .extracting(ReplayedStep::step)
                .extracting(Step::seq)
                .hasSize(500)
                .isSorted();
    }

    @Test
    void stepsBeforeTheSelectedTimeMakeTheStateButAreNotTold() {
        script.locks(A, "lock").step(B, "lock", "name=lock");
        StepReplay replay = replay(script, new Selection(3_000_000, Long.MAX_VALUE, List.of()));

        assertThat(replay.count()).isOne();
        assertThat(play(replay)).extracting(ReplayedStep::words).containsExactly("asks for the lock, which A holds");
    }

    @Test
    void saysWhereStepsWereLostAndRecoversFromThem() {
        script.locks(A, "lock").record("tick", "time=2500000");
        script.step(A, "call", "op=take").record("tick", "time=1000000000 lostSteps=1200");
        StepReplay replay = replay(script, Selection.ALL);

        List<ReplayedStep> steps = play(replay);

        assertThat(steps.get(1).gap()).isNull();
        assertThat(last(steps).gap()).startsWith("The trace lacks 1,200 steps before 1.000 s");
        assertThat(last(steps).after().locks().get(0).owner()).isNull();
        assertThat(replay.warnings()).singleElement().asString().contains("lost 1,200 steps");
    }

    @Test
    void stopsWhenTheListenerHasHadEnough() {
        script.locks(A, "lock").locks(B, "lock");
        List<ReplayedStep> steps = new ArrayList<>();

        replay(script, Selection.ALL).play(step -> steps.add(step) && steps.size() < 3);

        assertThat(steps).hasSize(3);
    }

    @Test
    void tellsAnySequenceOfStepsWithoutFailing() {
        List<String> kinds = List.of(
                "call",
                "return",
                "lock",
                "acquire",
                "giveUp",
                "release",
                "await",
                "signal",
                "signalAll",
                "wake",
                "park",
                "resume",
                "unpark",
                "cas",
                "novel");
        Random random = new Random(11);
        for (int index = 0; index < 5_000; index++) {
            String name = random.nextInt(9) == 0 ? "" : " name=n" + random.nextInt(4);
            script.step(
                    random.nextInt(-2, 6),
                    kinds.get(random.nextInt(kinds.size())),
                    "target=" + random.nextInt(-2, 6) + name);
        }

        assertThat(play(script))
                .hasSize(5_000)
                .allSatisfy(step -> assertThat(step.words()).doesNotContain("null"));
    }

    private StepReplay replay(StepScript written, Selection selection) {
        return new StepReplay(Trace.open(written.writeIn(directory)), selection, share -> {});
    }

    private List<ReplayedStep> play(StepScript written) {
        return play(replay(written, Selection.ALL));
    }

    private static List<ReplayedStep> play(StepReplay replay) {
        List<ReplayedStep> steps = new ArrayList<>();
        replay.play(steps::add);
        return steps;
    }

    private static ReplayedStep last(List<ReplayedStep> steps) {
        return steps.get(steps.size() - 1);
    }
}
