package dev.qtrace.diagnosing;

import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The samples whose fault is a hot loop. Beside other tests their threads really are short of a core, and the report says so. */
@Isolated
class HotSamplesIT {
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "lock-contention, jobs,   LockContention.isQueued",
        "busy-poll,       events, BusyPoll.dispatchEvents",
        "costly-size,     window, CostlySize.addReading"
    })
    void namesTheKindQueueAndCulpritAndPassesTheHealthyTwin(String kind, String queue, String culprit) {
        StallSamplesIT.diagnoseBesideItsTwin(kind, queue, culprit);
    }
}
