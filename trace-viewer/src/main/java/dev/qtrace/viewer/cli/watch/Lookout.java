package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.window.Window;
import dev.qtrace.viewer.render.metrics.JvmMetrics;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.read.Tail;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Notice;
import dev.qtrace.viewer.trace.records.SurveyEnd;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.Set;

/**
 * Diagnoses one trace every few seconds as its lines come, and acts on what changed. It goes by the trace's clock alone,
 * so a trace that is read later gives the same log and incidents as one that is followed.
 */
final class Lookout {
    private static final long LOOK_EVERY = 3 * Span.SECOND;

    /** A stall costs many times more to diagnose than health, and can last for weeks. */
    private static final int LOOKS_PER_DIAGNOSIS_ONCE_SETTLED = 4;

    /** After an attach, names and causes are guesses until the survey ends. It may be off, or slow. */
    private static final long SURVEY_PATIENCE = 15 * Span.SECOND;

    private static final int MOST_PROBLEMS = 20;

    private final Header header;
    private final Terminal terminal;
    private final JvmMetrics metrics;
    private final Window window;
    private final Alarms alarms = new Alarms();
    private final Incidents incidents;
    private final Set<String> told = new HashSet<>();
    private long lastLook;
    private long firstDiagnosis;

    Lookout(Header header, JvmMetrics metrics, Settings settings) {
        this.header = header;
        this.terminal = settings.terminal();
        this.metrics = metrics;
        this.window = new Window(header, settings.applicationPackages());
        this.incidents = new Incidents(header, settings.incidents(), terminal::tell);
        this.lastLook = header.time();
        this.firstDiagnosis = header.attached() ? SURVEY_PATIENCE : 0;
    }

    void accept(Tail.Entry entry) {
        window.accept(entry);
        metrics.accept(entry.record());
        if (entry.record() instanceof Tick tick && tick.time() / LOOK_EVERY > lastLook / LOOK_EVERY) {
            lastLook = tick.time();
            if (lastLook < firstDiagnosis
                    || (alarms.areSettled() && lastLook / LOOK_EVERY % LOOKS_PER_DIAGNOSIS_ONCE_SETTLED != 0)) {
                count();
            } else {
                look(false);
            }
        } else if (entry.record() instanceof SurveyEnd) {
            firstDiagnosis = 0;
        } else if (entry.record() instanceof Notice notice) {
            tellOnce("the agent says: " + notice.message());
        }
    }

    /** Brings the figures up to date, without a diagnosis. */
    void count() {
        metrics.update(window.model());
    }

    private void look(boolean last) {
        Model model = window.model();
        metrics.update(model);
        TraceDiagnosis diagnosis;
        try {
            diagnosis = TraceDiagnosis.of(model);
        } catch (RuntimeException e) {
            // The records that caused it will leave the window.
            tellOnce("internal error in a diagnosis: " + e);
            return;
        }
        Alarms.Changes changes = alarms.update(diagnosis, last);
        metrics.show(alarms.standing().stream().map(Alarm::labels).toList());
        incidents.update(changes, window, model.span().end());
        for (Alarm alarm : changes.ended()) {
            log(alarm.span().end(), "ENDED " + alarm.title + ", after " + lengthOf(alarm));
        }
        for (Alarm alarm : changes.begun()) {
            String saved =
                    incidents.savedFor(alarm).map(place -> "; see " + place).orElse("");
            log(alarm.span().start(), "BEGAN " + alarm.description() + saved);
        }
    }

    /** The trace has no more lines. */
    void end() {
        look(true);
        metrics.end();
        incidents.finish();
        for (Alarm alarm : alarms.standing()) {
            log(alarm.span().end(), "ENDED " + alarm.title + ", with the trace, after " + lengthOf(alarm));
        }
    }

    /** The trace may go on, and so may its findings. */
    void leave() {
        incidents.finish();
    }

    private static String lengthOf(Alarm alarm) {
        return Figures.duration(alarm.span().duration());
    }

    private void log(long time, String event) {
        terminal.out()
                .println(header.started().plusNanos(time).truncatedTo(ChronoUnit.SECONDS) + " pid " + header.pid() + " "
                        + SafeText.of(event));
        terminal.out().flush();
    }

    private void tellOnce(String problem) {
        if (told.size() < MOST_PROBLEMS && told.add(problem)) {
            terminal.tell("pid " + header.pid() + ": " + problem);
        }
    }
}
