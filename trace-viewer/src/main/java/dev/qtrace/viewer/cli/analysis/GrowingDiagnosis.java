package dev.qtrace.viewer.cli.analysis;

import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Figures;
import java.util.List;
import java.util.function.Consumer;

/** Takes the records of a growing trace, and tells when more of them would not change the answer. */
public final class GrowingDiagnosis implements Consumer<TraceRecord> {

    private final ModelBuilder builder = new ModelBuilder(Selection.ALL, List.of());
    private boolean grown;
    private boolean settled;
    private String status = "looking for queues";

    @Override
    public void accept(TraceRecord record) {
        builder.accept(record);
        grown |= record instanceof Tick;
    }

    /** Diagnoses anew only if the trace has grown. */
    public boolean isSettled() {
        if (grown) {
            grown = false;
            TraceDiagnosis diagnosis = TraceDiagnosis.of(builder.build(ReadSummary.SO_FAR));
            status = diagnosis
                    .alarms()
                    .findFirst()
                    .map(finding -> "making sure of " + finding.title())
                    .orElse("no stall yet in "
                            + Figures.count(diagnosis.model().queues().size(), "queue"));
            settled = diagnosis.isSettled();
        }
        return settled;
    }

    /** A few words for a line of progress. */
    public String status() {
        return status;
    }
}
