package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.util.Arrays;

/** Counts that have yet to be written. */
public final class PendingCounts {
    private static final String[] REASONS = {"full", "empty", "lock", "delay"};

    // Only a queue's tick has these. They follow the probes' counts.
    static final int COMPLETED = Counts.LENGTH;
    static final int CAS_ATTEMPTS = COMPLETED + 1;
    static final int CAS_FAILURES = COMPLETED + 2;

    /** In the order of {@link Counts}, and then of those. */
    private static final String[] FIELDS = {
        "enqueued", "dequeued", "removed", "failedOffers", "retriedOffers", "rejected", "emptyPolls", "emptyChecks",
        "sizeCalls", "capacityChecks", "fullWaits", "emptyWaits", "lockWaits", "delayWaits", "fullNanos", "emptyNanos",
        "lockNanos", "delayNanos", "completed", "casAttempts", "casFailures"
    };

    /** More looks than this in a second is no longer an idle consumer's polling. */
    private static final int MOST_IDLE_LOOKS_PER_SECOND = 2000;

    public final long[] counts = new long[FIELDS.length];

    /** The trace's word for a {@link WaitReason}. */
    public static String reasonName(int reason) {
        return REASONS[reason];
    }

    void add(long[] more) {
        for (int index = 0; index < more.length; index++) {
            counts[index] += more[index];
        }
    }

    void clear() {
        Arrays.fill(counts, 0);
    }

    long sum(int from, int to) {
        long sum = 0;
        for (int index = from; index < to; index++) {
            sum += counts[index];
        }
        return sum;
    }

    /** Whether an operation or a wait has ended. */
    boolean hasEvents() {
        return sum(0, Counts.WAIT_NANOS) > 0;
    }

    public long calls() {
        return sum(0, Counts.WAITS);
    }

    /** Calls that only looked at the queue, or found it empty. */
    long looks() {
        return sum(Counts.EMPTY_POLLS, Counts.WAITS);
    }

    /** Whether it holds more than an idle program would produce in that time. */
    public boolean showsWork(long nanos) {
        return sum(Counts.ENQUEUED, Counts.EMPTY_POLLS) > 0
                || counts[Counts.WAITS + WaitReason.FULL] > 0
                || counts[Counts.WAIT_NANOS + WaitReason.LOCK] * 100 > nanos
                || looks() > MOST_IDLE_LOOKS_PER_SECOND * (nanos / 1e9);
    }

    TraceWriter write(TraceWriter out) throws IOException {
        for (int index = 0; index < counts.length; index++) {
            out.optional(FIELDS[index], counts[index]);
        }
        return out;
    }
}
