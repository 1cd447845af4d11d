package dev.qtrace.agent.probe.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.catalog.Counts;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithProbes.class)
class UseTableTest {
    private final List<Box> boxes = new ArrayList<>();

    @BeforeEach
    void declare() {
        Box.declare();
    }

    @Test
    void findsTheLiveUsesThroughGrowthAndRetirement() {
        ThreadState thread = newThread();
        Random random = new Random(1);
        List<QueueUse> live = new ArrayList<>();
        for (int step = 0; step < 1500; step++) {
            live.add(add(thread));
            if (random.nextBoolean()) {
                QueueUse retired = live.remove(random.nextInt(live.size()));
                UseTable.retire(retired);
                assertThat(thread.uses.find(retired.queue.get())).isNull();
            }
        }

        assertThat(live).allMatch(use -> thread.uses.find(use.queue.get()) == use);
        assertThat(thread.uses.find(new Box())).isNull();
    }

    @Test
    void oneThreadWithManyQueuesLeavesRoomForThoseWithFew() {
        ThreadState greedy = newThread();
        QueueUse first = add(greedy);
        int uses = 1;
        // A class has room for fewer states than that, so half of these are of another.
        while (greedy.uses.add(greedy, stateOf(uses % 2 == 0 ? new Box() : new Box() {})) != null) {
            uses++;
        }

        assertThat(uses).isEqualTo(16_384 - 4096);
        UseTable.retire(first);
        assertThat(add(greedy)).isNotNull();
        assertThat(add(greedy)).isNull();
        assertThat(add(newThread())).isNotNull();
    }

    @Test
    void takingAPoolsTasksIsNoMovingOfData() {
        ThreadState thread = newThread();
        QueueUse tasks = add(thread);
        tasks.queue.pool = "java.util.concurrent.ThreadPoolExecutor";
        tasks.counts[Counts.DEQUEUED] = 5;
        assertThat(thread.uses.hasMovedData()).isFalse();

        add(thread).counts[Counts.DEQUEUED] = 1;
        assertThat(thread.uses.hasMovedData()).isTrue();
    }

    private QueueUse add(ThreadState thread) {
        return thread.uses.add(thread, stateOf(new Box()));
    }

    private QueueState stateOf(Box box) {
        boxes.add(box);
        return QueueTable.forUse(box);
    }

    private static ThreadState newThread() {
        ThreadState thread = new ThreadState(new Thread(() -> {}), true, false);
        thread.uses = new UseTable();
        return thread;
    }
}
