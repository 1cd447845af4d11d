package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Kind;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.metrics.JvmMetrics;
import dev.qtrace.viewer.render.metrics.LabelText;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One finding, from one diagnosis to the next. A change of its labels is a new alert in Prometheus, so its severity only
 * rises, and its culprit changes only for one that holds for a while. It refers to no model, since it outlives them.
 */
final class Alarm {
    private static final int LOOKS_TO_CHANGE_CULPRIT = 3;

    /** {@code subject} is the label of its queue or blocker; empty if it has none. */
    record Key(Kind kind, String subject) {
        static Key of(Finding finding, TraceDiagnosis diagnosis) {
            return new Key(finding.kind(), LabelText.of(diagnosis.traced(finding.on())));
        }
    }

    final Key key;
    final String title;
    private final @Nullable Frame firstCulprit;
    private Span span;
    private Severity severity;
    private int blockerId;
    private String culprit;
    private String rival = "";
    private int rivalLooks;

    Alarm(Key key, Finding finding) {
        this.key = key;
        title = finding.title();
        firstCulprit = finding.culprit().frame();
        span = finding.span();
        severity = finding.severity();
        culprit = culpritOf(finding);
        seeAgain(finding);
    }

    void seeAgain(Finding finding) {
        lastsUntil(finding.span().end());
        severity = severity.isAtLeast(finding.severity()) ? severity : finding.severity();
        blockerId = idOf(finding);
        String named = culpritOf(finding);
        rivalLooks = named.equals(rival) ? rivalLooks + 1 : 1;
        rival = named;
        if (!named.isEmpty() && (culprit.isEmpty() || rivalLooks >= LOOKS_TO_CHANGE_CULPRIT)) {
            culprit = named;
        }
    }

    /** Whether it is this one, whatever its queue or blocker is called by now. A survey can rename one at any time. */
    boolean isSameAs(Finding finding) {
        return finding.kind() == key.kind() && blockerId != 0 && blockerId == idOf(finding);
    }

    private static int idOf(Finding finding) {
        Resource on = finding.on();
        return on == null ? 0 : on.id();
    }

    private static String culpritOf(Finding finding) {
        return LabelText.safe(Objects.toString(finding.culprit().method(), ""));
    }

    void lastsUntil(long time) {
        span = new Span(span.start(), Math.max(span.end(), time));
    }

    /**
     * Whether nothing has left its queue in the whole window, while work or threads still wait there. The flow that came
     * before is then out of sight, and some findings rest on it.
     */
    boolean isFrozenIn(Model model) {
        TracedQueue found = model.queue(blockerId).orElse(null);
        if (found == null
                || model.span().start() <= span.start()
                || found.totals().dequeued() > 0) {
            return false;
        }
        Totals recent = found.series().totals(model.span().last(Alarms.QUIET));
        return !found.definition().depthOnly()
                && (found.depth() > 0
                        || Arrays.stream(Reason.values()).anyMatch(reason -> recent.waitNanos(reason) > 0));
    }

    Span span() {
        return span;
    }

    /** {@code critical: slow consumer on "parsed", in com.acme.Store.save(Store.java:88)}. */
    String description() {
        return severity.id() + ": " + title + (firstCulprit == null ? "" : ", in " + firstCulprit);
    }

    JvmMetrics.Standing labels() {
        return new JvmMetrics.Standing(key.kind(), severity, key.subject(), culprit);
    }
}
