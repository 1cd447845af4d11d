package dev.qtrace.viewer.cli;

/** What a command returns. {@code run} returns its command's status instead. */
final class ExitStatus {
    static final int OK = 0;
    static final int FAIL_ON_MET = 1;
    static final int BAD_INPUT = 2;

    private ExitStatus() {}
}
