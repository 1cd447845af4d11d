package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.values.Span;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Tells from one JVM's diagnoses, one after the other, when a finding above {@code info} begins and when it ends. */
final class Alarms {
    /** A diagnosis takes trouble at the end of a trace to go on. Here there is time to see whether it was a burst. */
    private static final long RIPE = 3 * Span.SECOND;

    /** Trouble that has come this often is no burst, however young its latest episode. */
    private static final int RECURRING = 3;

    /** How far a finding's end may lag behind the trace's while it goes on. */
    private static final long SLACK = Span.SECOND;

    private static final long SETTLED = 30 * Span.SECOND;

    /** Oldest first. */
    final List<Alarm> standing = new ArrayList<>();

    private final long hold;
    private long lastLook;

    Alarms(Duration hold) {
        this.hold = hold.toNanos();
    }

    /** The alarms that this diagnosis would raise. With {@code last}, no further one will come. */
    List<Alarm> due(TraceDiagnosis diagnosis, boolean last) {
        Model model = diagnosis.model();
        List<Alarm> due = new ArrayList<>();
        for (Finding finding : diagnosis.alarms().toList()) {
            Alarm alarm = new Alarm(finding, diagnosis, lastLook - hold);
            boolean ripe =
                    last || model.span().end() - finding.span().start() >= RIPE || alarm.occurrences >= RECURRING;
            boolean known = Stream.concat(standing.stream(), due.stream())
                    .anyMatch(other -> other.isToldBy(finding, diagnosis)
                            || (other.subject.equals(alarm.subject) && other.isFrozenIn(model)));
            if (ripe && !known && alarm.end >= lastLook - hold) {
                due.add(alarm);
            }
        }
        return due;
    }

    /** Brings the standing alarms up to date, and returns those that have ended. */
    List<Alarm> update(TraceDiagnosis diagnosis) {
        lastLook = diagnosis.model().span().end();
        for (Alarm alarm : standing) {
            alarm.in(diagnosis).ifPresent(alarm::seeAgain);
            alarm.end = alarm.isFrozenIn(diagnosis.model()) ? lastLook : alarm.end;
        }
        List<Alarm> ended =
                standing.stream().filter(alarm -> alarm.end < lastLook - hold).toList();
        standing.removeAll(ended);
        return ended;
    }

    boolean goesOn(Alarm alarm) {
        return lastLook - alarm.end <= SLACK;
    }

    /** Whether there is a stall, and it has been the same for a while. */
    boolean areSettled() {
        return !standing.isEmpty()
                && standing.stream().allMatch(alarm -> goesOn(alarm) && alarm.end - alarm.start >= SETTLED);
    }
}
