package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.options.TraceOptions;
import dev.qtrace.viewer.model.steps.StepReplay;
import dev.qtrace.viewer.render.terminal.Progress;
import dev.qtrace.viewer.render.terminal.Terminal;
import dev.qtrace.viewer.render.text.StepsText;
import dev.qtrace.viewer.trace.InputException;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "steps", description = "Tell a detail=full trace step by step, in words.")
final class StepsCommand extends Subcommand {
    @Mixin
    private TraceOptions options;

    @Override
    void run(Terminal terminal) {
        Selection selection = options.selection();
        Trace trace = options.open();
        if (!trace.header().hasSteps()) {
            throw new InputException(trace.path() + " has no steps: record it with the agent option detail=full,"
                    + " as in qtrace run --agent detail=full -- COMMAND");
        }
        StepReplay replay;
        try (Progress progress = terminal.progress("Reading " + trace.path())) {
            replay = new StepReplay(trace, selection, progress);
        }
        if (replay.count() > 0) {
            StepsText.print(replay, terminal.out(), terminal.colors());
        } else if (selection.equals(Selection.ALL)) {
            terminal.out().println("No steps: the program used no traced queue.");
        } else {
            throw new InputException("no step of " + trace.path() + " matches --queue, --from and --to");
        }
        replay.warnings().forEach(terminal::tell);
    }
}
