package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.cli.jvm.Detachment;
import dev.qtrace.viewer.cli.jvm.TargetJvm;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "detach", description = "Stop the trace of a running JVM, also one begun with -javaagent.")
final class DetachCommand implements Runnable {
    @ParentCommand
    private Main main;

    @Parameters(paramLabel = "PID", description = "The JVM's process id.")
    private String pid;

    @Override
    public void run() {
        main.terminal().tell(Detachment.stopAny(TargetJvm.toDetachFrom(AttachCommand.parsePid(pid))));
    }
}
