package dev.qtrace.viewer.report.compare;

import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.compare.CreationSite;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a comparison needs of one trace. It holds nothing of the model, so a fleet's digests fit in memory. */
public record Digest(
        Trace trace,
        long nanos,
        List<SiteFigures> sites,
        List<Brief> findings,
        List<String> warnings,
        List<BlockerFigures> blockers,
        List<String> unexplained,
        boolean sawNothing,
        @Nullable String doubt) {
    private static final String BLOCKER = "blocker ";

    /** A finding in words. {@code siteKey} stands for its queue or blocker, and is empty if it has none. */
    public record Brief(
            Kind kind,
            Severity severity,
            String siteKey,
            String title,
            String summary,
            String lead,
            @Nullable Frame culprit,
            @Nullable String doing,
            String advice) {
        public static Brief of(Finding finding, String siteKey) {
            Culprit culprit = finding.culprit();
            return new Brief(
                    finding.kind(),
                    finding.severity(),
                    siteKey,
                    finding.title(),
                    finding.summary(),
                    culprit.lead(),
                    culprit.frame(),
                    culprit.doing(),
                    finding.advice());
        }

        boolean isOnBlocker() {
            return siteKey.startsWith(BLOCKER);
        }
    }

    public static Digest of(Trace trace, TraceDiagnosis diagnosis) {
        Model model = diagnosis.model();
        Prominence prominence = new Prominence(diagnosis);
        List<Brief> findings = diagnosis.findings().stream()
                .map(finding -> Brief.of(finding, siteKey(finding, diagnosis)))
                .toList();
        return new Digest(
                trace,
                model.span().duration(),
                SiteFigures.of(model, prominence),
                findings,
                diagnosis.warnings(),
                BlockerFigures.of(model, Set.copyOf(prominence.blockers())),
                diagnosis.unexplained().stream().map(ChainStep::words).toList(),
                model.sawNothing(),
                diagnosis.caveat().orElse(null));
    }

    /** A queue inside another may be in a trace only when it is waited on, so the outer one stands for it. */
    private static String siteKey(Finding finding, TraceDiagnosis diagnosis) {
        TracedQueue queue = diagnosis.queue(finding);
        Blocker blocker = diagnosis.traced(finding.blocker());
        return queue != null
                ? CreationSite.of(queue.within().orElse(queue), diagnosis.model())
                        .key()
                : blocker != null ? BLOCKER + blocker.family() : "";
    }

    /** Whether the lack of a finding means that there was no such stall. */
    public boolean isConclusive() {
        return unexplained.isEmpty() && !sawNothing && doubt == null;
    }

    public boolean reaches(Severity severity) {
        return findings.stream().anyMatch(finding -> finding.severity().isAtLeast(severity));
    }

    /** {@code web-3.jsonl (pid 4121 on web-3)}. */
    public String label() {
        Header header = trace.header();
        return trace.path() + " (pid " + header.pid() + (header.host() == null ? "" : " on " + header.host()) + ")";
    }
}
