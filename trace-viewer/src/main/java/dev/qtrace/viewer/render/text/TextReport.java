package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.diagnose.finding.Severity;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.terminal.Colors;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.AgentCost;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The report for a person: findings, the table of queues, then what limits the trace. */
public record TextReport(TraceDiagnosis diagnosis, Model model, Sheet out, Colors colors) {

    /** Unless all are asked for. */
    public static final int MOST_FINDINGS = 8;

    /** With {@code all}, no queue, finding or frame of a culprit's stack is left out. */
    public static void print(TraceDiagnosis diagnosis, boolean all, Terminal terminal) {
        new TextReport(diagnosis, diagnosis.model(), new Sheet(terminal, all), terminal.colors()).print(all);
    }

    /** What each pass of the diagnosis found. */
    public static void explain(Diagnosis passes, Terminal terminal) {
        Sheet out = new Sheet(terminal, true);
        Explanation.of(passes).forEach((pass, lines) -> {
            out.println();
            out.println(terminal.colors().bold(pass));
            (lines.isEmpty() ? List.of("nothing") : lines).forEach(out::paragraph);
        });
    }

    private void print(boolean all) {
        new FindingsText(model.application(), all, out, colors)
                .print(Headline.of(diagnosis), diagnosis.findings(), this::describe, this::when);
        WaitsText.printUnexplained(diagnosis.passes(), out, colors);
        PoolsText.print(diagnosis, out);
        Prominence prominence = new Prominence(diagnosis);
        WaitsText.printBlockers(model, prominence, all, out, colors);
        QueueTable.print(diagnosis, prominence, all, out, colors);
        if (!model.queues().isEmpty()) {
            out.println();
        }
        diagnosis.warnings().forEach(out::note);
        if (model.queues().stream().anyMatch(queue -> queue.definition().gated())) {
            out.println(colors.dim("With detail=light, queues are counted only at times, so their rates are unknown."));
        }
        printCost();
    }

    /** {@code CRITICAL}, in its colour. */
    public static String label(Severity severity, Colors colors) {
        return switch (severity) {
            case CRITICAL -> colors.red(severity.name());
            case WARNING -> colors.yellow(severity.name());
            case INFO -> colors.dim(severity.name());
        };
    }

    private Optional<String> when(Finding finding) {
        Span span = finding.span();
        return Optional.of("From " + Figures.moment(span.start()) + " to "
                + (span.end() >= model.span().end() ? "the end, at " : "") + Figures.moment(span.end()) + ".");
    }

    private String describe(Finding finding) {
        Blocker on = diagnosis.traced(finding.on());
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
            long capacity = queue.capacity();
            facts.add(queue.isSemaphore() ? Figures.count(capacity, "permit") : "capacity " + Figures.count(capacity));
        }
        model.application()
                .innermost(queue.creation())
                .or(queue::creator)
                .ifPresent(frame -> facts.add(frame.location()));
        return " (" + String.join(", ", facts) + ")";
    }

    private void printCost() {
        AgentCost cost = model.agentCost();
        List<String> rationed = Stream.of(
                        Figures.count(cost.lostWaits(), "single wait"),
                        Figures.count(cost.lostStacks(), "stack"),
                        Figures.count(cost.lostSteps(), "step"),
                        Figures.count(cost.lostExceptions(), "exception"),
                        Figures.count(cost.lostEvents(), "other event"))
                .filter(count -> !count.startsWith("0 "))
                .toList();
        String cpu = " The agent's threads used " + Figures.duration(cost.cpuNanos()) + " of CPU.";
        out.println(colors.dim(
                "Traced " + Figures.duration(model.span().duration()) + "." + (cost.cpuNanos() == 0 ? "" : cpu)));
        if (!rationed.isEmpty()) {
            out.println(
                    colors.dim("Left out of the detail, but not of the totals: " + String.join(", ", rationed) + "."));
        }
    }
}
