package shop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.qtrace.junit.DiagnoseStalls;
import dev.qtrace.junit.DiagnoseStalls.FailOn;
import java.lang.reflect.InaccessibleObjectException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;

/** Tests that run one after another, with the annotation. */
@DiagnoseStalls
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class Serial {
    @Test
    @Order(1)
    @Timeout(5)
    void leaksADeadlock() throws Exception {
        Stalls.start("customer", Stalls::deadlock).join();
    }

    /** To the trace, this thread is now a consumer that has stopped taking. */
    @Test
    @Order(2)
    void leavesAnElementInAQueue() throws Exception {
        BlockingQueue<Integer> replies = new ArrayBlockingQueue<>(2);
        Thread server = Stalls.start("server", () -> {
            for (int reply = 0; reply < 2; reply++) {
                Thread.sleep(300);
                replies.put(reply);
            }
        });
        replies.take();
        server.join();
    }

    @Test
    @Order(3)
    @DiagnoseStalls(failOn = FailOn.WARNING)
    void isHealthyAfterTheLeak() throws Exception {
        Thread.sleep(3000);
    }

    @Test
    void failsForAnotherReason() {
        assertEquals(1, 2);
    }

    @Test
    void seesNothingOfOurs() {
        for (String name : new String[] {
            "net.bytebuddy.agent.Installer", "com.fasterxml.jackson.core.JsonFactory", "dev.qtrace.viewer.model.Model"
        }) {
            assertThrows(ClassNotFoundException.class, () -> Class.forName(name));
        }
        assertThrows(
                InaccessibleObjectException.class,
                () -> Thread.class.getDeclaredField("inheritableThreadLocals").setAccessible(true));
    }
}
