package dev.qtrace.agent.record.jvm;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A stack as the application would see it: without the agent's frames, and cut to a length. */
public final class Frames {
    public static final int MOST = 128;

    /** How deep a thread dump looks: as deep as the JVM fills in an exception's stack. */
    public static final int DUMPED = 1024;

    private static final String PROBES = "dev.qtrace.agent.";
    private static final String REWRITER = PROBES + "instrument.";

    public final StackTraceElement[] elements;
    public final long hash;

    /** The thread was in a probe that stands in for a lock, an await or a park. */
    public final boolean inWaitProbe;

    public Frames(StackTraceElement[] all, int most) {
        List<StackTraceElement> kept = new ArrayList<>();
        boolean waiting = false;
        long sum = 0;
        for (StackTraceElement element : all) {
            String type = element.getClassName();
            if (type.startsWith(REWRITER)) {
                // The thread was loading a class. What the agent called for that is not the application's either.
                kept.clear();
                sum = 0;
            } else if (type.startsWith(PROBES)) {
                waiting |= type.endsWith("LockProbes")
                        || type.endsWith("ConditionProbes")
                        || type.endsWith("MonitorProbes")
                        || type.endsWith("ParkProbes");
            } else if (kept.size() < most && !isHidden(type)) {
                // A copy, because a thread dump's element keeps its class, and so its class loader, alive.
                kept.add(new StackTraceElement(
                        type, element.getMethodName(), element.getFileName(), element.getLineNumber()));
                sum = (sum + type.hashCode()) * 0x9E3779B97F4A7C15L;
                sum = (sum + element.getMethodName().hashCode()) * 0x9E3779B97F4A7C15L + element.getLineNumber();
                sum ^= sum >>> 29;
            }
        }
        elements = kept.toArray(new StackTraceElement[0]);
        hash = sum;
        inWaitProbe = waiting;
    }

    public static @Nullable Frames of(@Nullable Throwable capture) {
        return capture == null ? null : new Frames(capture.getStackTrace(), MOST);
    }

    public static boolean isInJdk(String className) {
        return className.startsWith("java.")
                || className.startsWith("jdk.")
                || className.startsWith("sun.")
                || className.startsWith("com.sun.");
    }

    /** Thread dumps show the classes behind lambdas and method handles; exceptions do not. */
    private static boolean isHidden(String className) {
        return className.indexOf('/') >= 0;
    }

    public boolean contains(String className, String method) {
        for (StackTraceElement element : elements) {
            if (element.getMethodName().equals(method) && element.getClassName().endsWith(className)) {
                return true;
            }
        }
        return false;
    }

    public List<String> asText() {
        List<String> lines = new ArrayList<>(elements.length);
        for (StackTraceElement element : elements) {
            String file = element.getFileName();
            String place = element.isNativeMethod()
                    ? "Native Method"
                    : file == null
                            ? "Unknown Source"
                            : element.getLineNumber() < 0 ? file : file + ":" + element.getLineNumber();
            lines.add(element.getClassName() + "." + element.getMethodName() + "(" + place + ")");
        }
        return lines;
    }
}
