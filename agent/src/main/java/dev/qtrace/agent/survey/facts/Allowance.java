package dev.qtrace.agent.survey.facts;

/** What one survey may spend. */
public final class Allowance {
    public static final Allowance DEFAULT = new Allowance(3_000_000_000L, 32L << 20);
    public static final Allowance OFF = new Allowance(0, 0);

    public final long nanos;
    public final long bytes;

    public Allowance(long nanos, long bytes) {
        this.nanos = nanos;
        this.bytes = bytes;
    }

    public boolean isOff() {
        return nanos == 0;
    }
}
