package dev.qtrace.viewer.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the first finding of a recorded trace says, beyond the kind and the culprit that the baseline holds. */
class RecordedWordingTest {
    @Test
    void aPoolWithAQuickAndASlowRouteIsNotSizedFromTheirMean() {
        assertThat(first("scenes/start/ReportPortal").advice())
                .contains("Quick tasks wait behind those that call ReportPortal.exportAll")
                .doesNotContain("consumers instead of");
    }

    @Test
    void workersThatAllWaitForOnePeerAreToldWithItsPort() {
        assertThat(first("scenes/attach/OrderDesk").evidence())
                .anyMatch(line -> line.matches("pool-1-thread-1..16 waited there for one peer, port \\d+\\."));
    }

    @Test
    void pinnedCarriersAreNoDeadlockOfLocks() {
        Finding finding = first("scenes/start/SpanWriter");

        assertThat(finding.summary()).contains("waited for a carrier");
        assertThat(finding.advice()).contains("keeps its carrier");
    }

    private static Finding first(String name) {
        Trace trace = Trace.open(new Label(name, "", "", "").file());
        return TraceDiagnosis.of(Model.read(trace, Selection.ALL, List.of(), share -> {}))
                .findings()
                .get(0);
    }
}
