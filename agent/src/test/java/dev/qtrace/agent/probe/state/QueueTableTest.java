package dev.qtrace.agent.probe.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.control.Event;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithProbes.class)
class QueueTableTest {
    @BeforeEach
    void declare() {
        Box.declare();
    }

    @Test
    void knowsWhetherItSawAQueueBeingMade() {
        QueueState made = QueueTable.forUse(Box.created());
        QueueState older = QueueTable.forUse(new Box());

        assertThat(made.sawConstructor).isTrue();
        assertThat(made.creation).isNotNull();
        assertThat(older.sawConstructor).isFalse();
        assertThat(older.creation).isNull();
    }

    @Test
    void tracesASubclassAsItsParentAndNothingElse() {
        assertThat(QueueTable.forUse(new Box() {}).type.familyClass).isEqualTo(Box.class.getName());
        assertThat(QueueTable.forUse(new Object())).isNull();
    }

    @Test
    void removingAStateLeavesItsNeighboursInTheBucket() {
        List<Box> boxes = Stream.generate(Box::new).limit(4000).toList();
        List<QueueState> states = statesOf(boxes);

        IntStream.range(0, 2000).forEach(index -> QueueTable.remove(states.get(index)));

        List<QueueState> later = statesOf(boxes);
        assertThat(IntStream.range(0, 4000))
                .allMatch(index -> (later.get(index) == states.get(index)) == (index >= 2000));
    }

    @Test
    void threadsThatMeetAQueueAtOnceAgreeOnOneState() {
        List<Box> boxes = Stream.generate(Box::new).limit(3000).toList();
        CompletableFuture<List<QueueState>> rival = CompletableFuture.supplyAsync(() -> statesOf(boxes));

        assertThat(statesOf(boxes)).isEqualTo(rival.join());
        assertThat(Stream.iterate(Event.drain(), Objects::nonNull, event -> event.next))
                .hasSize(3000);
    }

    @Test
    void aFloodSharesOneStateFromWhichABusyQueueIsAdoptedAndAnotherClassIsSpared() {
        List<Box> boxes = Stream.generate(Box::new).limit(12_000).toList();
        assertThat(statesOf(boxes)).noneMatch(state -> state.overflow);
        Box late = Box.created();

        QueueState shared = QueueTable.forUse(late);
        assertThat(shared.overflow).isTrue();
        assertThat(shared.type.overflowed).hasValue(1);
        assertThat(QueueTable.forUse(new Box() {}).overflow).isFalse();

        IntStream.range(0, 32).forEach(unused -> QueueTable.forUse(late));
        assertThat(QueueTable.forUse(late).get() == late).isTrue();
    }

    private static List<QueueState> statesOf(List<Box> boxes) {
        return boxes.stream().map(QueueTable::forUse).toList();
    }
}
