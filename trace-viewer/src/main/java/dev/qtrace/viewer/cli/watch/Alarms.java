package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Tells from one JVM's diagnoses, one after the other, when a finding above {@code info} begins and when it ends. */
final class Alarms {
    /** A finding has ended when it has not shown for this long. A stall that takes a breath is still one stall. */
    static final long QUIET = 5 * Span.SECOND;

    /** A diagnosis takes trouble at the end of a trace to go on. Here there is time to see whether it was a burst. */
    private static final long RIPE = 3 * Span.SECOND;

    /** How far a finding's end may lag behind the trace's while it goes on. */
    private static final long SLACK = Span.SECOND;

    private static final long SETTLED = 30 * Span.SECOND;

    /** {@code fading} stand, but the latest diagnosis no longer has them. */
    record Changes(List<Alarm> begun, List<Alarm> fading, List<Alarm> ended) {}

    private final Map<Alarm.Key, Alarm> standing = new LinkedHashMap<>();
    private long lastLook;

    /** With {@code last}, no further diagnosis will come. */
    Changes update(TraceDiagnosis diagnosis, boolean last) {
        Model model = diagnosis.model();
        long now = model.span().end();
        List<Finding> recent = diagnosis.findings().stream()
                .filter(finding -> finding.span().end() > lastLook - RIPE)
                .toList();

        Set<Alarm.Key> seen = new HashSet<>();
        for (Finding finding : recent) {
            Alarm alarm = standing.get(keyOf(finding, diagnosis));
            if (alarm != null && seen.add(alarm.key)) {
                alarm.seeAgain(finding);
            }
        }
        Set<String> frozen = new HashSet<>();
        List<Alarm> fading = new ArrayList<>();
        for (Alarm alarm : standing.values()) {
            if (!seen.contains(alarm.key) && alarm.isFrozenIn(model)) {
                alarm.lastsUntil(now);
                frozen.add(alarm.key.subject());
            } else if (!seen.contains(alarm.key)) {
                fading.add(alarm);
            }
        }
        List<Alarm> ended = standing.values().stream()
                .filter(alarm -> now - alarm.span().end() > QUIET && hadCeased(alarm))
                .toList();

        List<Alarm> begun = new ArrayList<>();
        for (Finding finding : recent) {
            Alarm.Key key = keyOf(finding, diagnosis);
            if (finding.severity().isAtLeast(Severity.WARNING)
                    && (last || now - finding.span().start() >= RIPE)
                    && !standing.containsKey(key)
                    && !frozen.contains(key.subject())) {
                Alarm alarm = new Alarm(key, finding);
                standing.put(key, alarm);
                begun.add(alarm);
            }
        }
        standing.values().removeAll(ended);
        lastLook = now;
        return new Changes(begun, fading, ended);
    }

    private Alarm.Key keyOf(Finding finding, TraceDiagnosis diagnosis) {
        return standing.values().stream()
                .filter(alarm -> alarm.isSameAs(finding))
                .map(alarm -> alarm.key)
                .findFirst()
                .orElseGet(() -> Alarm.Key.of(finding, diagnosis));
    }

    /** At the last diagnosis. One alone never ends a finding. */
    private boolean hadCeased(Alarm alarm) {
        return lastLook - alarm.span().end() > SLACK;
    }

    /** Whether there is a stall, and it has been the same for a while. */
    boolean areSettled() {
        return !standing.isEmpty()
                && standing.values().stream()
                        .allMatch(alarm -> !hadCeased(alarm) && alarm.span().duration() >= SETTLED);
    }

    /** Oldest first. */
    List<Alarm> standing() {
        return List.copyOf(standing.values());
    }
}
