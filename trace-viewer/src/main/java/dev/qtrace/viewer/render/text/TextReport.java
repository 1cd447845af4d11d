package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.finding.Culprit;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.AgentCost;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The report for a person: findings, the table of queues, then what limits the trace. */
public final class TextReport {
    private static final int MOST_CALLERS = 2;
    private static final int MOST_FINDINGS = 8;

    private static final String INDENT = "  ";
    private static final String CODE_INDENT = "      ";

    private final TraceDiagnosis diagnosis;
    private final Model model;
    private final Sheet out;
    private final Colors colors;

    private TextReport(TraceDiagnosis diagnosis, Terminal terminal) {
        this.diagnosis = diagnosis;
        this.model = diagnosis.model();
        this.out = new Sheet(terminal);
        this.colors = terminal.colors();
    }

    /** With {@code all}, no queue, finding or frame of a culprit's stack is left out. */
    public static void print(TraceDiagnosis diagnosis, boolean all, Terminal terminal) {
        new TextReport(diagnosis, terminal).print(all);
    }

    /** What each pass of the diagnosis found. */
    public static void explain(TraceDiagnosis diagnosis, Terminal terminal) {
        Sheet out = new Sheet(terminal);
        Explanation.of(diagnosis.passes()).forEach((pass, lines) -> {
            out.println();
            out.println(terminal.colors().bold(pass));
            (lines.isEmpty() ? List.of("nothing") : lines).forEach(out::paragraph);
        });
        out.flush();
    }

    private void print(boolean all) {
        Headline.of(diagnosis).ifPresent(headline -> {
            out.println(headline.in(colors));
            out.println();
        });
        List<Finding> findings = diagnosis.findings();
        findings.stream().limit(all ? Long.MAX_VALUE : MOST_FINDINGS).forEach(finding -> print(finding, all));
        if (!all && findings.size() > MOST_FINDINGS) {
            out.println(
                    colors.dim(Figures.count(findings.size() - MOST_FINDINGS, "more finding") + " not shown (--all)"));
            out.println();
        }
        WaitsText.printUnexplained(diagnosis, all, out, colors);
        PoolsText.print(diagnosis, all, out, colors);
        Prominence prominence = new Prominence(diagnosis);
        WaitsText.printBlockers(model, prominence, all, out, colors);
        QueueTable.print(diagnosis, prominence, all, out, colors);
        if (!model.queues().isEmpty()) {
            out.println();
        }
        model.warnings().forEach(warning -> out.println(colors.yellow("Note:") + " " + SafeText.of(warning)));
        printCost();
        out.flush();
    }

    /** {@code CRITICAL}, in its colour. */
    public static String label(Severity severity, Colors colors) {
        return switch (severity) {
            case CRITICAL -> colors.red(severity.name());
            case WARNING -> colors.yellow(severity.name());
            case INFO -> colors.dim(severity.name());
        };
    }

    private void print(Finding finding, boolean all) {
        out.println(label(finding.severity(), colors) + "  " + colors.bold(finding.title())
                + SafeText.of(describe(diagnosis.traced(finding.on()))));
        out.paragraph(finding.summary());
        if (all || finding.severity() != Severity.INFO) {
            WaitsText.chain(finding).ifPresent(out::paragraph);
            print(finding.culprit(), all);
            finding.evidence().forEach(out::paragraph);
            out.paragraph(finding.advice());
        } else if (finding.culprit().frame() != null) {
            out.paragraph(finding.culprit().lead() + " " + finding.culprit().frame() + ".");
        }
        Span span = finding.span();
        out.println(INDENT
                + colors.dim("From " + Figures.moment(span.start()) + " to "
                        + (span.end() >= model.span().end() ? "the end, at " : "") + Figures.moment(span.end()) + "."));
        out.println();
    }

    private void print(Culprit culprit, boolean all) {
        Frame frame = culprit.frame();
        if (frame == null && culprit.stack().isEmpty()) {
            return;
        }
        out.paragraph(culprit.lead());
        List<Frame> frames = culprit.stack().frames();
        Frame shown = frame != null
                ? frame
                : culprit.stack().innermost(other -> !other.isJdk()).orElse(frames.get(0));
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
                        || (model.application().owns(caller)
                                && !caller.sameMethod(shown)
                                && !caller.methodName().startsWith("lambda$")))
                .limit(all ? Long.MAX_VALUE : MOST_CALLERS)
                .forEach(caller -> out.println(CODE_INDENT + colors.dim("from " + caller)));
    }

    private String describe(@Nullable Blocker on) {
        if (on == null) {
            return "";
        }
        if (!(on instanceof TracedQueue queue)) {
            String type = Frame.simpleName(on.className());
            return " ("
                    + (on.name().contains(type) ? on.kind() : on.kind().equals("monitor") ? "monitor of " + type : type)
                    + ")";
        }
        List<String> facts = new ArrayList<>(List.of(Frame.simpleName(queue.className())));
        if (queue.capacity() > 0) {
            facts.add(
                    queue.isSemaphore()
                            ? Figures.count(queue.capacity(), "permit")
                            : "capacity " + Figures.count(queue.capacity()));
        }
        model.application()
                .innermost(queue.creation())
                .or(queue::creator)
                .ifPresent(frame -> facts.add(frame.location()));
        return " (" + String.join(", ", facts) + ")";
    }

    private void printCost() {
        AgentCost cost = model.agentCost();
        List<String> rationed = new ArrayList<>();
        addIfAny(rationed, cost.lostWaits(), "single wait");
        addIfAny(rationed, cost.lostStacks(), "stack");
        addIfAny(rationed, cost.lostSteps(), "step");
        addIfAny(rationed, cost.lostEvents(), "other event");
        out.println(colors.dim("Traced " + Figures.duration(model.span().duration()) + "."
                + (cost.cpuNanos() == 0
                        ? ""
                        : " The agent's threads used " + Figures.duration(cost.cpuNanos()) + " of CPU.")));
        if (!rationed.isEmpty()) {
            out.println(
                    colors.dim("Left out of the detail, but not of the totals: " + String.join(", ", rationed) + "."));
        }
    }

    private static void addIfAny(List<String> parts, long count, String noun) {
        if (count > 0) {
            parts.add(Figures.count(count, noun));
        }
    }
}
