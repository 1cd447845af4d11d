package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A stack as the application would see it: without the agent's frames, and shortened by {@link DeepStack}. */
public final class Frames {
    /** How far down a stack is looked at: as far as the JVM fills in an exception's. */
    public static final int MOST = 1024;

    private static final int MOST_KEPT = 128;

    private static final String PROBES = "dev.qtrace.agent.";
    private static final String REWRITER = PROBES + "instrument.";

    public static final Frames NONE = new Frames(new StackTraceElement[0], 0);

    /** They are copies, which print no module or loader. */
    public final StackTraceElement[] elements;

    public final long hash;

    /** The thread was in a probe that stands in for a lock, an await or a park. */
    public final boolean inWaitProbe;

    /** How many frames between the stack's ends were left out. */
    public final int omitted;

    /** Keeps at most {@code most} frames, and never more than a trace may hold. */
    public Frames(StackTraceElement[] all, int most) {
        List<StackTraceElement> visible = new ArrayList<>();
        boolean waiting = false;
        for (int index = 0; index < Math.min(all.length, MOST); index++) {
            String type = all[index].getClassName();
            if (type.startsWith(REWRITER)) {
                // The thread was loading a class. What the agent called for that is not the application's either.
                visible.clear();
            } else if (type.startsWith(PROBES)) {
                waiting |= type.endsWith("LockProbes")
                        || type.endsWith("ConditionProbes")
                        || type.endsWith("MonitorProbes")
                        || type.endsWith("ParkProbes");
            } else if (!isHidden(type)) {
                visible.add(all[index]);
            }
        }
        int length = Math.min(visible.size(), Math.min(most, MOST_KEPT));
        omitted = visible.size() - length;
        List<StackTraceElement> kept = omitted == 0 ? visible : DeepStack.shorten(visible, length);
        elements = new StackTraceElement[length];
        long sum = 0;
        for (int index = 0; index < length; index++) {
            StackTraceElement element = kept.get(index);
            // A copy, because a thread dump's element keeps its class, and so its class loader, alive.
            elements[index] = new StackTraceElement(
                    element.getClassName(), element.getMethodName(), element.getFileName(), element.getLineNumber());
            sum = (sum + element.getClassName().hashCode()) * 0x9E3779B97F4A7C15L;
            sum = (sum + element.getMethodName().hashCode()) * 0x9E3779B97F4A7C15L + element.getLineNumber();
            sum ^= sum >>> 29;
        }
        hash = sum;
        inWaitProbe = waiting;
    }

    public static @Nullable Frames of(@Nullable Throwable capture) {
        return capture == null ? null : new Frames(BaseMethods.stack(capture), MOST);
    }

    public static boolean isInJdk(String className) {
        return Text.startsWithAny(className, "java.", "jdk.", "sun.", "com.sun.");
    }

    public static String packageOf(String className) {
        return className.substring(0, Math.max(className.lastIndexOf('.'), 0));
    }

    /** The top-level class. */
    public static String nestOf(String className) {
        int nested = className.indexOf('$', className.lastIndexOf('.') + 2);
        return nested < 0 ? className : className.substring(0, nested);
    }

    /** Thread dumps show the classes behind lambdas and method handles; exceptions do not. */
    private static boolean isHidden(String className) {
        return className.indexOf('/') >= 0;
    }

    public boolean contains(String className, String method) {
        return Items.any(
                elements,
                frame -> frame.getMethodName().equals(method)
                        && frame.getClassName().endsWith(className));
    }

    public boolean isLocking() {
        return contains("ReentrantLock", "lock") || contains("ReentrantLock", "lockInterruptibly");
    }
}
