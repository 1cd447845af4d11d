package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.jvm.Detachment;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import dev.qtrace.viewer.render.terminal.Terminal;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "detach", description = "Stop the trace of a running JVM, also one begun with -javaagent.")
final class DetachCommand extends Subcommand {
    @Parameters(paramLabel = "PID", description = "The JVM's process id.")
    private String pid;

    @Override
    void run(Terminal terminal) {
        terminal.tell(Detachment.stopAny(TargetJvm.toDetachFrom(AttachCommand.parsePid(pid))));
    }
}
