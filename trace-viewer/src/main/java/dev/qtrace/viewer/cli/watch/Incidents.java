package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.model.window.Clip;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.TextReport;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives the alarms that begin together one incident. It is saved at once, so that the evidence is there when the alert arrives,
 * and again a minute later with what followed. While it cannot be saved it waits in memory.
 */
final class Incidents {
    private static final long AFTERMATH = 60 * Span.SECOND;
    private static final long RETRY = 15 * Span.SECOND;
    private static final int MOST_WAITING = 8;

    private final Header header;
    private final Settings settings;
    private final Consumer<String> problems;
    private final List<Incident> unsaved = new ArrayList<>();

    /** {@code header} is that of the first segment that is read. */
    Incidents(Header header, Settings settings) {
        this.header = header;
        this.settings = settings;
        this.problems = settings.terminal()::tell;
    }

    /** {@code diagnosis} has raised the alarms, and is that of {@code clip} so far. */
    void open(List<Alarm> alarms, TraceDiagnosis diagnosis, Clip clip) {
        Alarm first = alarms.get(0);
        // A stall that began in a segment that is gone may have been saved before watch was restarted.
        boolean beganEarlier = header.segment() > 0 && first.start <= header.time() + Span.SECOND;
        Path place = settings.incidents()
                .latestOf(header, first.kind)
                .filter(saved -> beganEarlier)
                .orElse(settings.incidents().placeFor(header, first.start, first.kind));
        alarms.forEach(alarm -> alarm.incident = place);
        if (!IncidentFolder.isSaved(place)) {
            unsaved.add(new Incident(place, alarms, diagnosis, clip));
        }
    }

    void saveWhatIsDue(long now) {
        unsaved.removeIf(incident -> now >= incident.nextSave && incident.save(now));
        while (unsaved.size() > MOST_WAITING && unsaved.get(0).failed) {
            problems.accept("gave up on the incident " + unsaved.remove(0).place + ": too many wait to be saved");
        }
    }

    /** No more of the trace will come. */
    void finish() {
        for (Incident incident : unsaved) {
            if (!incident.save(incident.end) && !IncidentFolder.isSaved(incident.place)) {
                problems.accept("gave up on the incident " + incident.place);
            }
        }
        unsaved.clear();
    }

    private final class Incident {
        final Path place;
        final List<Alarm> alarms;
        final StringWriter report = new StringWriter();
        final long end;
        Clip clip;

        /** Null once its minute is over. */
        @Nullable
        Clip growing;

        long nextSave;
        boolean failed;

        Incident(Path place, List<Alarm> alarms, TraceDiagnosis diagnosis, Clip growing) {
            this.place = place;
            this.alarms = alarms;
            this.growing = growing;
            clip = growing.soFar();
            Span span = diagnosis.model().span();
            end = span.end() + AFTERMATH;
            PrintWriter out = new PrintWriter(report);
            TextReport.print(
                    diagnosis, diagnosis.alarms().count() > TextReport.MOST_FINDINGS, Terminal.plain(out, out));
            out.printf(
                    "As of the alert: --from %s --to %s%n", Figures.moment(span.start()), Figures.moment(span.end()));
        }

        /** Returns whether it is done with. */
        boolean save(long now) {
            try {
                if (now >= end && growing != null) {
                    Clip longer = growing.soFar();
                    growing = null;
                    // A calm minute can dilute a finding away. The incident then keeps to the stretch that shows it.
                    TraceDiagnosis later = settings.diagnose(longer);
                    clip = alarms.stream().allMatch(alarm -> alarm.in(later).isPresent()) ? longer : clip;
                }
                settings.incidents().save(place, clip, report.toString());
                if (failed) {
                    problems.accept("saved the incident " + place + " after all");
                }
                failed = false;
                nextSave = end;
                return growing == null;
            } catch (RuntimeException | OutOfMemoryError e) {
                // The alerts must go on, whatever becomes of the page.
                if (!failed) {
                    problems.accept(
                            "the incident is not saved yet: " + (e instanceof InputException ? e.getMessage() : e));
                }
                failed = true;
                nextSave = now + RETRY;
                return false;
            }
        }
    }
}
