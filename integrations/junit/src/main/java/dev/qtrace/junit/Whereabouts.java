package dev.qtrace.junit;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Where a test's threads are at this moment: what there is to say when the trace shows no stall. */
final class Whereabouts {
    private static final int MOST_LOOKED_AT = 100;
    private static final int MOST_LINES = 8;
    private static final Pattern PLATFORM = Pattern.compile("(javax?|jdk|sun|com\\.sun|org\\.junit)\\..*");
    private static final Pattern RUNNER =
            Pattern.compile("(org\\.junit|org\\.apache\\.maven|org\\.gradle|dev\\.qtrace\\.junit)\\..*");

    /** The probes stand between the frames of the JDK. */
    private static final String AGENT = "dev.qtrace.agent.";

    private Whereabouts() {}

    /** A line for each thread that is in code of the test's. Idle workers are not. */
    static String of(List<Thread> threads) {
        return threads.stream()
                .limit(MOST_LOOKED_AT)
                .map(Whereabouts::line)
                .filter(line -> !line.isEmpty())
                .limit(MOST_LINES)
                .collect(Collectors.joining("\n"));
    }

    private static String line(Thread thread) {
        StackTraceElement called = null;
        for (StackTraceElement frame : thread.getStackTrace()) {
            if (RUNNER.matcher(frame.getClassName()).matches()) {
                break;
            }
            if (frame.getClassName().startsWith(AGENT)) {
                continue;
            }
            if (!PLATFORM.matcher(frame.getClassName()).matches()) {
                return thread.getName().replace('\n', ' ') + " at " + place(frame)
                        + (called == null ? "" : " -> " + shortMethod(called));
            }
            called = frame;
        }
        return "";
    }

    private static String place(StackTraceElement frame) {
        return new StackTraceElement(
                        frame.getClassName(), frame.getMethodName(), frame.getFileName(), frame.getLineNumber())
                .toString();
    }

    private static String shortMethod(StackTraceElement frame) {
        String type = frame.getClassName();
        return type.substring(type.lastIndexOf('.') + 1) + "." + frame.getMethodName();
    }
}
