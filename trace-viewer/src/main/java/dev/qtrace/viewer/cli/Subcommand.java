package dev.qtrace.viewer.cli;

import dev.qtrace.viewer.render.terminal.Terminal;
import java.util.concurrent.Callable;
import picocli.CommandLine.ParentCommand;

/** A command of {@code qtrace}. It exits with 0 unless it sets another status, or throws. */
abstract class Subcommand implements Callable<Integer> {
    static final int OK = 0;
    static final int FAIL_ON_MET = 1;
    static final int BAD_INPUT = 2;

    int status = OK;

    @ParentCommand
    private Main main;

    abstract void run(Terminal terminal) throws Exception;

    @Override
    public final Integer call() throws Exception {
        run(main.terminal());
        return status;
    }
}
