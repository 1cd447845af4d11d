package shop;

import static org.junit.jupiter.api.Assertions.assertAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.qtrace.junit.DiagnoseStalls;
import dev.qtrace.junit.DiagnoseStalls.FailOn;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;

/** Tests whose work is in futures. They run one after another. */
@DiagnoseStalls
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class Futures {
    private final CompletableFuture<String> receipt = new CompletableFuture<>();

    @Test
    @Order(1)
    @Timeout(3)
    void waitsForAFutureThatNobodyCompletes() throws Exception {
        pay(0);
        receipt.get(); // the endless wait
    }

    private void pay(int amount) {
        if (amount > 0) {
            receipt.complete("paid"); // the completion
        }
    }

    /** So that the next test's workers do not descend from it, on any version of Java. */
    @Test
    @Order(2)
    void startsTheCommonPool() {
        CountDownLatch both = new CountDownLatch(2);
        Runnable meet = () -> Stalls.meet(both);
        CompletableFuture.allOf(CompletableFuture.runAsync(meet), CompletableFuture.runAsync(meet))
                .join();
    }

    @Test
    @Order(3)
    @DiagnoseStalls(failOn = FailOn.CRITICAL)
    @SuppressWarnings("FutureReturnValueIgnored") // They never end.
    void deadlocksInTheCommonPool() throws Exception {
        Stalls.crossedLocks().forEach(CompletableFuture::runAsync);
        Thread.sleep(2500);
    }

    @Test
    @Order(4)
    @DiagnoseStalls(failOn = FailOn.WARNING)
    void hasAKnownSlowConsumer() throws Exception {
        Stalls.slowConsumer(3000);
    }

    /** Its threads inherit nothing. */
    @TestFactory
    @Order(5)
    DynamicNode timesOutInAssertAll() {
        return dynamicContainer("orders", Stream.of(dynamicTest("ships", () -> {
            Object shelf = new Object();
            Object scales = new Object();
            CountDownLatch both = new CountDownLatch(2);
            for (Object first : List.of(shelf, scales)) {
                Runnable pack = () -> {
                    synchronized (first) {
                        Stalls.meet(both);
                        synchronized (first.equals(shelf) ? scales : shelf) {
                            receipt.complete("packed");
                        }
                    }
                };
                new Thread(null, pack, "packer", 0, false).start();
            }
            assertAll("an order", () -> assertEquals(1, 2), () -> receipt.get(3, TimeUnit.SECONDS));
        })));
    }
}
