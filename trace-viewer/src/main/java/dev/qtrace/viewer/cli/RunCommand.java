package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.analysis.Conclusion;
import dev.qtrace.viewer.cli.console.SystemTerminal;
import dev.qtrace.viewer.cli.jvm.TracedCommand;
import dev.qtrace.viewer.cli.jvm.TracedCommand.Outcome;
import dev.qtrace.viewer.cli.options.RecordingOptions;
import dev.qtrace.viewer.render.terminal.Terminal;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "run",
        description = "Trace a command, then print the report and write the timeline.",
        showEndOfOptionsDelimiterInUsageHelp = true,
        footer = "%nCtrl-C ends the command, and the report still follows. Returns the command's status.")
final class RunCommand extends Subcommand {
    private static final int JVM_DID_NOT_START = 1;

    @Mixin
    private RecordingOptions recording;

    @Parameters(
            arity = "1..*",
            paramLabel = "COMMAND",
            description = "java and its arguments, or anything that starts JVMs.")
    private List<String> words;

    @Override
    void run(Terminal terminal) throws InterruptedException {
        Outcome outcome = new TracedCommand(
                        words, recording.agent(), recording.out().orElse(null))
                .run(SystemTerminal.anyStreamIsTerminal(), terminal::tell);
        status = outcome.status();
        if (outcome.traces().isEmpty()) {
            String hint = "; a runtime made by jlink needs --add-modules java.instrument";
            terminal.tell("no trace was written: the command started no JVM, or the agent did not start in it"
                    + (outcome.status() == JVM_DID_NOT_START ? hint : ""));
            return;
        }
        try {
            terminal.out().println();
            Conclusion.print(outcome.traces(), terminal);
        } catch (RuntimeException e) {
            // A script that wraps its command in qtrace must still get that command's status.
            terminal.tell(Main.describe(e));
        }
    }
}
