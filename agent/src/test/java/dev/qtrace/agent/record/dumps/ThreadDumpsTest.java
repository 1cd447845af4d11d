package dev.qtrace.agent.record.dumps;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.agent.boot.WithProbes;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(WithProbes.class)
@Timeout(60)
class ThreadDumpsTest {
    private final Object monitor = new Object();

    @Test
    void aBlockedThreadWaitsForTheMonitorsOwner() throws InterruptedException {
        Snapshot blocked = blockedByThisThread();

        assertThat(blocked.owner).isSameAs(Thread.currentThread());
        assertThat(blocked.via).isEqualTo("monitor");
    }

    @Test
    void aWaitForOneOfTheAgentsThreadsShowsWithoutAnOwner() throws InterruptedException {
        ThreadTable.ignoreCurrentThread();

        Snapshot blocked = blockedByThisThread();

        assertThat(blocked.state).isEqualTo(Thread.State.BLOCKED);
        assertThat(blocked.owner).isNull();
        assertThat(blocked.ownerId).isZero();
        assertThat(blocked.via).isNull();
    }

    private Snapshot blockedByThisThread() throws InterruptedException {
        ThreadDumps dumps = new ThreadDumps();
        dumps.run(null);
        Thread rival = new Thread(() -> {
            synchronized (monitor) {
                monitor.notifyAll();
            }
        });
        try {
            synchronized (monitor) {
                rival.start();
                while (!Thread.interrupted()) {
                    Snapshot snapshot = dumps.take(List.of(rival)).get(rival.getId());
                    if (snapshot.state == Thread.State.BLOCKED && snapshot.monitor == monitor.hashCode()) {
                        return snapshot;
                    }
                }
                throw new InterruptedException();
            }
        } finally {
            rival.join();
        }
    }
}
