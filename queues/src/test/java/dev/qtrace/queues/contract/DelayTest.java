package dev.qtrace.queues.contract;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Delayed;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DelayTest {
    @ParameterizedTest
    @MethodSource(Subjects.DELAY)
    void anElementThatIsNotDueIsSeenButNotTaken(Subject subject) throws InterruptedException {
        BlockingQueue<Alarm> queue = subject.createBlocking();
        Alarm due = Alarm.after(Duration.ofSeconds(-1));
        Alarm later = Alarm.after(Duration.ofDays(1));
        queue.addAll(List.of(later, due));
        List<Alarm> drained = new ArrayList<>();
        queue.drainTo(drained);
        assertThat(drained).containsExactly(due);
        assertThat(queue.poll()).isNull();
        assertThat(queue.poll(1, MILLISECONDS)).isNull();
        assertThatThrownBy(queue::remove).isInstanceOf(NoSuchElementException.class);
        assertThat(queue.peek()).isSameAs(later);
        assertThat(queue).containsExactly(later);
        queue.clear();
        assertThat(queue).isEmpty();
    }

    @ParameterizedTest
    @MethodSource(Subjects.DELAY)
    void noConsumerGetsAnElementEarlyAndNoneIsForgotten(Subject subject) {
        BlockingQueue<Alarm> queue = subject.createBlocking();
        List<Actor<Long>> consumers = IntStream.range(0, 6)
                .mapToObj(index -> Actor.blockedIn(
                        () -> (index % 2 == 0 ? queue.take() : queue.poll(1, DAYS)).getDelay(NANOSECONDS)))
                .toList();
        IntStream.of(30, 10, 20, 20, 5, 40).forEach(millis -> queue.add(Alarm.after(Duration.ofMillis(millis))));
        assertThat(consumers).map(Actor::result).allMatch(delay -> delay <= 0);
    }

    @ParameterizedTest
    @MethodSource(Subjects.DELAY)
    void onlyOneConsumerWaitsTimedAndAnotherTakesOverWhenItLeaves(Subject subject) {
        BlockingQueue<Alarm> queue = subject.createBlocking();
        queue.add(Alarm.after(Duration.ofDays(1)));
        List<Actor<Alarm>> consumers = IntStream.range(0, 3)
                .mapToObj(index -> Actor.blockedIn(queue::take))
                .toList();
        assertThat(consumers)
                .map(consumer -> consumer.thread().getState())
                .containsExactly(Thread.State.TIMED_WAITING, Thread.State.WAITING, Thread.State.WAITING);
        for (Actor<Alarm> consumer : consumers) {
            Actor.awaitThat(
                    "the next consumer leads", () -> consumer.thread().getState() == Thread.State.TIMED_WAITING);
            consumer.cancel();
        }
    }

    @ParameterizedTest
    @MethodSource(Subjects.DELAY)
    void anEarlierElementCutsTheLeadersWaitShort(Subject subject) {
        BlockingQueue<Alarm> queue = subject.createBlocking();
        queue.add(Alarm.after(Duration.ofDays(1)));
        Actor<Alarm> leader = Actor.blockedIn(queue::take);
        Alarm soon = Alarm.after(Duration.ofMillis(10));
        queue.add(soon);
        assertThat(leader.result()).isSameAs(soon);
    }

    @ParameterizedTest
    @MethodSource(Subjects.DELAY)
    void aConsumerThatTimesOutPassesOnTheSignalThatItGot(Subject subject) {
        BlockingQueue<Alarm> queue = subject.createBlocking();
        Actor<Alarm> impatient = Actor.start(() -> queue.poll(100, MILLISECONDS));
        Actor.awaitThat("it waits", () -> impatient.isParked() || impatient.isDone());
        Actor<Alarm> patient = Actor.blockedIn(queue::take);
        queue.add(Alarm.after(Duration.ofDays(1)));
        assertThat(impatient.result()).isNull();
        Actor.awaitThat("the other leads", () -> patient.thread().getState() == Thread.State.TIMED_WAITING);
        patient.cancel();
    }

    @ParameterizedTest
    @MethodSource(Subjects.DELAY)
    void theLeaderDoesNotKeepARemovedHeadAlive(Subject subject) {
        BlockingQueue<Alarm> queue = subject.createBlocking();
        queue.add(Alarm.after(Duration.ofDays(1)));
        WeakReference<Alarm> head = new WeakReference<>(queue.peek());
        Actor<Alarm> leader = Actor.blockedIn(queue::take);
        queue.clear();
        RetentionTest.assertCollected(List.of(head), queue);
        leader.cancel();
    }

    private record Alarm(long deadline) implements Delayed {
        static Alarm after(Duration delay) {
            return new Alarm(System.nanoTime() + delay.toNanos());
        }

        @Override
        public long getDelay(TimeUnit unit) {
            return unit.convert(deadline - System.nanoTime(), NANOSECONDS);
        }

        @Override
        public int compareTo(Delayed other) {
            return Long.signum(deadline - ((Alarm) other).deadline);
        }
    }
}
