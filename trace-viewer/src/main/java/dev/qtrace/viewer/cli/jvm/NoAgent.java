package dev.qtrace.viewer.cli.jvm;

/** The JVM answers, but the agent cannot or should not be loaded into it. The message says why, and what would help. */
public final class NoAgent extends Exception {
    private static final long serialVersionUID = 1;

    NoAgent(TargetJvm target, String cause) {
        super("process " + target.pid() + " " + cause);
    }
}
