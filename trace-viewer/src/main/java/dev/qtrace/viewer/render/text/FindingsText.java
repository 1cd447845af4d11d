package dev.qtrace.viewer.render.text;

import static dev.qtrace.viewer.render.text.TextReport.MOST_FINDINGS;

import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.values.Frame;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The top of every report: the headline and the findings. With {@code all}, no finding or frame is left out. */
record FindingsText(Application application, boolean all, Sheet out, Colors colors) {
    private static final int MOST_CALLERS = 2;

    private static final String CODE_INDENT = "      ";

    /** {@code details} gives what follows a finding's title, and {@code when} its last line. */
    void print(
            Optional<Headline> headline,
            List<Finding> findings,
            Function<Finding, String> details,
            Function<Finding, Optional<String>> when) {
        headline.ifPresent(line -> {
            out.println(line.in(colors));
            out.println();
        });
        for (Finding finding : out.some(findings, MOST_FINDINGS)) {
            out.println(TextReport.label(finding.severity(), colors) + "  " + colors.bold(finding.title())
                    + SafeText.of(details.apply(finding)));
            print(finding);
            when.apply(finding).ifPresent(line -> out.println("  " + colors.dim(line)));
            out.println();
        }
        if (!all && findings.size() > MOST_FINDINGS) {
            out.hidden(findings.size() - MOST_FINDINGS, "more finding");
            out.println();
        }
    }

    private void print(Finding finding) {
        out.paragraph(finding.summary());
        if (all || finding.severity() != Severity.INFO) {
            WaitsText.chain(finding).ifPresent(out::paragraph);
            print(finding.culprit());
            finding.evidence().forEach(out::paragraph);
            out.paragraph(finding.advice());
        } else if (finding.culprit().frame() != null) {
            out.paragraph(finding.culprit().lead() + " " + finding.culprit().frame() + ".");
        }
    }

    private void print(Culprit culprit) {
        Frame frame = culprit.frame();
        if (frame == null && culprit.stack().isEmpty()) {
            return;
        }
        out.paragraph(culprit.lead());
        List<Frame> frames = culprit.stack().frames();
        Frame shown = frame != null ? frame : culprit.stack().caller().orElse(frames.get(0));
        int index = frames.indexOf(shown);
        if (all) {
            frames.subList(0, Math.max(0, index))
                    .forEach(inner -> out.println(CODE_INDENT + colors.dim(inner.toString())));
        }
        out.println(CODE_INDENT
                + colors.cyan(shown.toString())
                + (culprit.doing() == null ? "" : SafeText.of(" -> " + culprit.doing())));
        frames.stream()
                .skip(index < 0 ? frames.size() : index + 1)
                .filter(caller -> all
                        || (application.owns(caller)
                                && !caller.sameMethod(shown)
                                && !caller.methodName().startsWith("lambda$")))
                .limit(all ? Long.MAX_VALUE : MOST_CALLERS)
                .forEach(caller -> out.println(CODE_INDENT + colors.dim("from " + caller)));
    }
}
