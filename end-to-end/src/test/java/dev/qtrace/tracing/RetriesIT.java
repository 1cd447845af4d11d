package dev.qtrace.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qtrace.kit.Jvm;
import dev.qtrace.kit.PerJvm;
import dev.qtrace.kit.Trace;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A failed offer counts as retried if, and only if, its element was not lost. */
class RetriesIT {
    private static final PerJvm<Trace> TRACE = new PerJvm<>(
            jvm -> Programs.launch(jvm, "Refused").run().succeeded().trace());

    @ParameterizedTest
    @CsvSource({"atOnce,10", "elsewhere,10", "later,10", "dropped,0", "spare,0", "broadcast,0", "reused,0"})
    void ofTenFailedOffers(String method, long retried) {
        Trace trace = TRACE.on(Jvm.current());
        JsonNode queue = trace.queueCreatedIn("Refused." + method + "(");

        assertThat(trace.total(queue, "failedOffers")).isEqualTo(10);
        assertThat(trace.total(queue, "retriedOffers")).isEqualTo(retried);
    }
}
