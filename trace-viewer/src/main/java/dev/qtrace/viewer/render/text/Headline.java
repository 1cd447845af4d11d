package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.report.dumps.DumpDiagnosis;
import dev.qtrace.viewer.values.Figures;
import java.util.List;
import java.util.Optional;

/**
 * The first line of every output when no finding is a warning or worse.
 *
 * @param clear whether it is an all-clear: something was examined, and nothing was left in doubt
 */
public record Headline(boolean clear, String verdict, String detail) {
    public static Optional<Headline> of(TraceDiagnosis diagnosis) {
        if (diagnosis.reaches(Severity.WARNING)) {
            return Optional.empty();
        }
        Model model = diagnosis.model();
        String time = Figures.duration(model.span().duration());
        int blockers = model.blockers().size();
        String examined = " in " + Figures.count(model.queues().size(), "queue")
                + (blockers == 0 ? "" : " and " + Figures.count(blockers, "other blocker")) + " over " + time
                + apartFrom(diagnosis.ignored());
        if (!diagnosis.unexplained().isEmpty()) {
            return Optional.of(new Headline(false, "No cause found", examined + ", but some waits are unexplained."));
        }
        if (model.sawNothing()) {
            return Optional.of(new Headline(false, "Nothing was recorded", ", so a stall cannot be ruled out."));
        }
        Optional<String> doubt = diagnosis.caveat();
        if (doubt.isPresent()) {
            return Optional.of(new Headline(false, "No cause found", examined + ", but " + doubt.get() + "."));
        }
        return Optional.of(
                model.queues().isEmpty() && blockers == 0
                        ? new Headline(false, "No queue was used", " in " + time + ".")
                        : new Headline(true, "No stall found", examined + "."));
    }

    /** Dumps show no depth, so they never give an all-clear. */
    public static Optional<Headline> of(DumpDiagnosis diagnosis) {
        String examined = " in " + diagnosis.scope() + apartFrom(diagnosis.ignored());
        String unsure = ": no thread is stuck" + examined + ", but a dump does not show queued work.";
        Headline headline = diagnosis
                .doubt()
                .map(doubt -> new Headline(false, "No cause found", examined + ", but " + doubt + "."))
                .orElse(new Headline(false, "Unsure", unsure));
        return diagnosis.reaches(Severity.WARNING) ? Optional.empty() : Optional.of(headline);
    }

    private static String apartFrom(List<Finding> ignored) {
        return ignored.isEmpty() ? "" : ", apart from " + Figures.count(ignored.size(), "ignored finding");
    }

    String in(Colors colors) {
        return (clear ? colors.green(verdict) : colors.yellow(verdict)) + SafeText.of(detail);
    }
}
