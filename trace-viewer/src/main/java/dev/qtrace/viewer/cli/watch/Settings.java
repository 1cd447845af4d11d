package dev.qtrace.viewer.cli.watch;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.window.Clip;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.Ignores;
import dev.qtrace.viewer.report.TraceDiagnosis;
import java.time.Duration;

/**
 * What is the same for every trace that is watched.
 *
 * @param mostQueues the names in each JVM that get metrics of their own
 * @param hold how long an alarm stands after its finding was last seen
 */
public record Settings(IncidentFolder incidents, int mostQueues, Duration hold, Ignores ignores, Terminal terminal) {
    TraceDiagnosis diagnose(Model model) {
        return TraceDiagnosis.of(model).without(ignores);
    }

    /** What {@code qtrace report} says of the clip once it is saved. A window keeps less detail, and may say otherwise. */
    TraceDiagnosis diagnose(Clip clip) {
        // One incident at a time is held in full.
        synchronized (incidents) {
            return diagnose(clip.model(incidents.applicationPackages()));
        }
    }
}
