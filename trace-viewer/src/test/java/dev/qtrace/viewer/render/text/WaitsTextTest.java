package dev.qtrace.viewer.render.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.model.BlockedTraces;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.values.CallStack;
import java.util.List;
import org.junit.jupiter.api.Test;

class WaitsTextTest {
    private final Finding finding = TraceDiagnosis.of(
                    BlockedTraces.heldLock("Store.lock").model())
            .findings()
            .get(0);
    private final ChainStep queued = new ChainStep(List.of(), null, CallStack.UNKNOWN, null, "web", 0);

    @Test
    void aChainEndsAtTheCulpritsThread() {
        assertThat(WaitsText.chain(withChain(List.of(queued, finding.chain().get(0)))))
                .contains("web -> web-1..2 -> Store.lock -> flusher");
    }

    @Test
    void aCulpritThatOnlyWaitsClosesNoCycle() {
        ChainStep waits = new ChainStep(
                finding.culprit().threads(), finding.culprit().frame(), CallStack.UNKNOWN, null, "Store.ready", 0);

        assertThat(WaitsText.chain(withChain(List.of(queued, waits)))).contains("web -> flusher -> Store.ready");
    }

    private Finding withChain(List<ChainStep> chain) {
        return new Finding(
                finding.kind(),
                finding.severity(),
                finding.on(),
                finding.span(),
                finding.summary(),
                finding.culprit(),
                finding.waiting(),
                finding.evidence(),
                finding.advice(),
                finding.consequences(),
                chain,
                finding.support());
    }
}
