package dev.qtrace.agent.boot;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Ends the trace in progress when the JVM exits. The JVM keeps its hooks for good, so this one is in the lasting loader. */
public final class ExitHook implements Runnable {
    /** After the application's own hooks (slot 1), so that their work is traced, and their hanging too. */
    private static final int LAST_SHUTDOWN_SLOT = 9;

    /** False if it is an ordinary hook, which runs beside the application's. */
    public static final boolean IS_LAST = add();

    /** Null between traces. */
    public static volatile @Nullable Runnable action;

    private ExitHook() {}

    private static boolean add() {
        try {
            Method add = Class.forName("java.lang.Shutdown")
                    .getDeclaredMethod("add", int.class, boolean.class, Runnable.class);
            add.setAccessible(true);
            add.invoke(null, LAST_SHUTDOWN_SLOT, true, new ExitHook());
            return true;
        } catch (ReflectiveOperationException | RuntimeException unavailable) {
            Runtime.getRuntime().addShutdownHook(new Thread(new ExitHook(), "qtrace-exit"));
            return false;
        }
    }

    @Override
    public void run() {
        Runnable ending = action;
        if (ending != null) {
            ending.run();
        }
    }
}
