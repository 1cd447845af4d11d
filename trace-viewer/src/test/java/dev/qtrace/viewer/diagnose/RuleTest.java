package dev.qtrace.viewer.diagnose;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.SmallTrace;
import dev.qtrace.viewer.report.TraceDiagnosis;
import java.util.List;

/** A trace of three seconds, and its findings as short lines. */
abstract class RuleTest {
    static final String SUBMIT = "java.util.concurrent.ThreadPoolExecutor.execute(ThreadPoolExecutor.java:1)";
    static final String LATCH = "java.util.concurrent.CountDownLatch.await(CountDownLatch.java:1)";

    final SmallTrace trace = new SmallTrace(3_000);

    /** The findings above info, each as {@code kind queue Class.method}. */
    static List<String> alarms(SmallTrace trace) {
        return TraceDiagnosis.of(trace.model()).findings().stream()
                .filter(finding -> finding.severity() != Severity.INFO)
                .map(finding -> finding.kind().id() + " " + finding.queue() + " "
                        + finding.culprit().shortMethod("unknown"))
                .toList();
    }

    List<String> alarms() {
        return alarms(trace);
    }

    Finding first() {
        return TraceDiagnosis.of(trace.model()).findings().get(0);
    }

    /** A queue of ten that fills in the first 200 ms and then has one producer waiting to the end. */
    SmallTrace.Writer fullQueue(String name, long takenPerInterval) {
        return trace.queue(name, "capacity", 10)
                .until(200, takenPerInterval + 5, takenPerInterval)
                .until(3_000, takenPerInterval, takenPerInterval, "fullNanos", 100, "waitingFull", 1);
    }
}
