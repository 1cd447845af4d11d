package shop;

import dev.qtrace.junit.DiagnoseStalls;
import dev.qtrace.junit.DiagnoseStalls.FailOn;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Tests that all run at once. The extension and the timeout come from the configuration. */
class Parallel {
    @Test
    void deadlocks() throws Exception {
        Stalls.deadlock();
    }

    /** Its thread has the same name as one in the neighbour's deadlock. */
    @Test
    void onlySleeps() throws Exception {
        Stalls.start("clerk", () -> Thread.sleep(600_000));
        Thread.sleep(600_000); // the long sleep
    }

    @Test
    @Timeout(600)
    @DiagnoseStalls(failOn = FailOn.WARNING)
    void passesSlowly() throws Exception {
        Stalls.slowConsumer(4000);
    }

    @Test
    @Timeout(1)
    void ignoresTheInterrupt() {
        Semaphore gate = new Semaphore(0);
        Stalls.start("reader", () -> {
            while (!Files.readString(Path.of("output.txt")).contains("did not end it")) {
                Thread.sleep(100);
            }
            gate.release();
        });
        gate.acquireUninterruptibly();
    }
}
