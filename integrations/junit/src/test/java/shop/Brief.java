package shop;

import dev.qtrace.junit.DiagnoseStalls;
import dev.qtrace.junit.DiagnoseStalls.FailOn;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Tests that take no time, for the ways in which the agent gets in or does not. */
@DiagnoseStalls
class Brief {
    @Test
    void passes() {}

    @Test
    void givesUpByItself() throws Exception {
        new CompletableFuture<Void>().get(1, TimeUnit.MILLISECONDS);
    }

    @Test
    @DiagnoseStalls(failOn = FailOn.CRITICAL)
    void isChecked() {}
}
