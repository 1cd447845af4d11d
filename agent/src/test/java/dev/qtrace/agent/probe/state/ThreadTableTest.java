package dev.qtrace.agent.probe.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.catalog.WaitReason;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithProbes.class)
class ThreadTableTest {
    private QueueState queue;

    @BeforeEach
    void makeQueue() {
        Box.declare();
        queue = QueueTable.forUse(new Box());
    }

    @Test
    void aThreadIsFoundByItselfAndByOthersUntilItIsRemoved() {
        assertThat(ThreadTable.current()).isNull();
        ThreadState mine = ThreadTable.admit(queue, Operations.INSERTS);
        ThreadState other = admitAnother(Operations.REMOVES);

        assertThat(ThreadTable.current()).isSameAs(mine);
        assertThat(ThreadTable.find(other.id)).isSameAs(other);
        assertThat(all()).containsExactlyInAnyOrder(mine, other);

        ThreadTable.remove(other);
        assertThat(ThreadTable.find(other.id)).isNull();
        assertThat(all()).containsExactly(mine);
    }

    /** States of one thread have one home slot, as do threads whose ids lie a table's length apart. */
    @Test
    void aStateIsFoundBeyondAGapAndNoneIsPlacedBeyondTheWindow() {
        List<ThreadState> states = Stream.generate(() -> ThreadTable.admit(queue, Operations.INSERTS))
                .limit(33)
                .toList();
        assertThat(states.subList(0, 32)).doesNotContainNull();
        assertThat(states.get(32)).isNull();

        states.subList(0, 31).forEach(ThreadTable::remove);
        assertThat(ThreadTable.current()).isSameAs(states.get(31));
    }

    @Test
    void aClosedTableHoldsNoStateAndAdmitsNone() {
        ThreadState mine = ThreadTable.admit(queue, Operations.INSERTS);
        ThreadTable.close();

        assertThat(ThreadTable.current()).isNull();
        assertThat(ThreadTable.admit(queue, Operations.INSERTS)).isNull();
        ThreadTable.remove(mine);
        assertThat(all()).isEmpty();
    }

    @Test
    void aLateRemovalSparesTheSlotsNextOwner() {
        ThreadState first = ThreadTable.admit(queue, Operations.INSERTS);
        ThreadTable.remove(first);
        ThreadState second = ThreadTable.admit(queue, Operations.INSERTS);

        ThreadTable.remove(first);
        assertThat(ThreadTable.current()).isSameAs(second);
    }

    @Test
    void aCrowdOfProducersDoesNotKeepAConsumerOut() {
        for (int producer = 0; producer < 4096; producer++) {
            assertThat(admitAnother(Operations.INSERTS).resident).isTrue();
        }

        assertThat(admitAnother(Operations.INSERTS).resident).isFalse();
        assertThat(admitAnother(Operations.REMOVES).resident).isTrue();
    }

    @Test
    void theTimeOfAnOpenWaitIsCountedOnce() {
        ThreadState thread = ThreadTable.admit(queue, Operations.INSERTS);
        thread.startWaiting(WaitReason.FULL, 100);

        assertThat(thread.claim(100, 250)).isTrue();
        assertThat(thread.stopWaiting()).isEqualTo(250);
        assertThat(thread.claim(250, 300)).isFalse();
    }

    private ThreadState admitAnother(int operation) {
        return CompletableFuture.supplyAsync(
                        () -> ThreadTable.admit(queue, operation), task -> new Thread(task).start())
                .join();
    }

    private static List<ThreadState> all() {
        List<ThreadState> states = new ArrayList<>();
        ThreadTable.collect(states);
        return states;
    }
}
