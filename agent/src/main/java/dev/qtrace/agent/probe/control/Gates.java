package dev.qtrace.agent.probe.control;

import dev.qtrace.agent.probe.jvm.Hot;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * With {@code detail=light}, says whose operations are counted now. Each queue has the gate of its identity hash, which it may
 * share with others.
 *
 * <p>A gate is a plain field, unlike the {@link Switch}: it opens every few seconds, and a call site would have the application
 * compiled again each time. Every traced queue synchronises in its operations, so no loop keeps an old value.
 */
public final class Gates {
    public static final int COUNT = 4096;

    /** The most nanoseconds from one look, for which all gates open, to the next. The viewer's {@code Estimates} rely on it. */
    public static final long LONGEST_PAUSE = 4_000_000_000L;

    private static final boolean[] OPEN = new boolean[COUNT];
    private static boolean anyOpen;

    private Gates() {}

    /** For the probes inside an operation, which do not know their queue. */
    @Hot
    public static boolean mayCount() {
        return Switch.isLight() ? anyOpen : Switch.isOpen();
    }

    @Hot
    public static boolean counts(@Nullable Object queue) {
        return Switch.isLight() ? anyOpen && OPEN[of(System.identityHashCode(queue))] : Switch.isOpen();
    }

    @Hot
    public static int of(int hash) {
        return hash & (COUNT - 1);
    }

    /** Until the recorder next sets them all. */
    public static void open(int hash) {
        OPEN[of(hash)] = true;
        anyOpen = true;
    }

    public static synchronized void set(boolean[] open, boolean any) {
        System.arraycopy(open, 0, OPEN, 0, COUNT);
        anyOpen = any;
    }

    public static synchronized void openAll() {
        Arrays.fill(OPEN, true);
        anyOpen = true;
    }

    /** Answers with all gates open. The recorder cannot close them meanwhile. */
    public static synchronized boolean withAllOpen(BooleanSupplier question) {
        openAll();
        return question.getAsBoolean();
    }
}
