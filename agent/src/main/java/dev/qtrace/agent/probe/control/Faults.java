package dev.qtrace.agent.probe.control;

import org.jspecify.annotations.Nullable;

/** What went wrong in a probe. It is stored without a call, because the fault may be a stack overflow. */
public abstract class Faults {
    /** What a probe last caught. Rewritten code stores here too, since its handlers must not make a call. */
    public static volatile @Nullable Throwable fault;

    /** How often a probe caught something. Racy, and so a lower bound. */
    public static int faults;

    protected Faults() {}

    public static @Nullable Throwable takeFault() {
        Throwable caught = fault;
        if (caught != null) {
            fault = null;
        }
        return caught;
    }
}
