package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.window.Window;
import dev.qtrace.viewer.render.metrics.JvmMetrics;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.read.Tail;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Notice;
import dev.qtrace.viewer.trace.records.SurveyEnd;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.values.Span;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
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
    private final Settings settings;
    private final JvmMetrics metrics;
    private final Window window;
    private final Alarms alarms;
    private final Incidents incidents;
    private final Set<String> told = new HashSet<>();
    private long lastLook;
    private long firstDiagnosis;
    private int mostIgnored;

    Lookout(Header header, JvmMetrics metrics, Settings settings) {
        this.header = header;
        this.settings = settings;
        this.alarms = new Alarms(settings.hold());
        this.metrics = metrics;
        this.window = new Window(header, settings.incidents().applicationPackages());
        this.incidents = new Incidents(header, settings);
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
        try {
            TraceDiagnosis diagnosis = settings.diagnose(model);
            act(alarms.due(diagnosis, last).isEmpty() ? diagnosis : inFull(diagnosis), last);
        } catch (RuntimeException e) {
            // The records that caused it will leave the window.
            tellOnce("internal error in a diagnosis: " + e);
        }
        metrics.update(model);
    }

    /** An alarm is raised by the very diagnosis that its incident's trace gets, so the two cannot differ. */
    private TraceDiagnosis inFull(TraceDiagnosis ofWindow) {
        try {
            return settings.diagnose(window.clip());
        } catch (OutOfMemoryError e) {
            return ofWindow;
        }
    }

    private void act(TraceDiagnosis diagnosis, boolean last) {
        List<Alarm> begun = alarms.due(diagnosis, last);
        alarms.standing.addAll(begun);
        List<Alarm> ended = alarms.update(diagnosis);
        int ignored = diagnosis.ignored().size();
        metrics.show(alarms.standing.stream().map(Alarm::labels).toList(), ignored);
        if (!begun.isEmpty()) {
            incidents.open(begun, diagnosis, window.clip());
        }
        incidents.saveWhatIsDue(diagnosis.model().span().end());
        for (Alarm alarm : begun) {
            boolean saved = alarm.incident != null && IncidentFolder.isSaved(alarm.incident);
            log(alarm.start, "BEGAN " + alarm.description + (saved ? "; see " + alarm.incident : ""));
        }
        ended.forEach(alarm -> log(alarm.end, "ENDED " + alarm.title + ", " + alarm.length()));
        if (ignored > mostIgnored) {
            mostIgnored = ignored;
            Ignores.counted(List.of(), diagnosis.ignored()).forEach(this::tellOnce);
        }
    }

    /** The trace has no more lines. */
    void end() {
        look(true);

        incidents.finish();
        for (Alarm alarm : alarms.standing) {
            String how = alarms.goesOn(alarm) ? ", with the trace, " : ", ";
            log(alarm.end, "ENDED " + alarm.title + how + alarm.length());
        }
    }

    /** The trace may go on, and so may its findings. */
    void leave() {
        incidents.finish();
    }

    private void log(long time, String event) {
        Instant moment = header.started().plusNanos(time).truncatedTo(ChronoUnit.SECONDS);
        settings.terminal().out().println(moment + " pid " + header.pid() + " " + SafeText.of(event));
        settings.terminal().out().flush();
    }

    private void tellOnce(String problem) {
        if (told.size() < MOST_PROBLEMS && told.add(problem)) {
            settings.terminal().tell("pid " + header.pid() + ": " + problem);
        }
    }
}
