package dev.qtrace.viewer.render.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.model.BlockedTraces;
import java.util.List;
import org.junit.jupiter.api.Test;

class WaitsTextTest {
    private final Finding finding = Diagnosis.of(
                    BlockedTraces.heldLock("Store.lock").model())
            .findings()
            .get(0);
    private final ChainStep queued = new ChainStep(List.of(), null, null, "web", 0);

    @Test
    void aChainEndsAtTheCulpritsThread() {
        assertThat(WaitsText.chain(
                        finding.withChain(List.of(queued, finding.chain().get(0)))))
                .contains("web -> web-1..2 -> Store.lock -> flusher");
    }

    @Test
    void aCulpritThatOnlyWaitsClosesNoCycle() {
        ChainStep waits =
                new ChainStep(finding.culprit().threads(), finding.culprit().frame(), null, "Store.ready", 0);

        assertThat(WaitsText.chain(finding.withChain(List.of(queued, waits))))
                .contains("web -> flusher -> Store.ready");
    }
}
