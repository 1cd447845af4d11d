package dev.qtrace.agent.record.jvm;

/** Units of the trace's clock. */
public final class Nanos {
    public static final long MILLISECOND = 1_000_000;
    public static final long SECOND = 1000 * MILLISECOND;

    private Nanos() {}
}
