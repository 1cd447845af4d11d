package dev.qtrace.agent.record;

/** Units of the trace's clock. */
final class Nanos {
    static final long MILLISECOND = 1_000_000;
    static final long SECOND = 1000 * MILLISECOND;

    private Nanos() {}
}
