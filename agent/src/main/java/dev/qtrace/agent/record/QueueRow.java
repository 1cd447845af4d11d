package dev.qtrace.agent.record;

import dev.qtrace.agent.probe.Family;
import dev.qtrace.agent.probe.Wait;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A queue as the trace knows it: its definition, and what has happened to it in the current tick. */
final class QueueRow {
    static final long UNKNOWN = -1;

    final int id;
    final String className;
    final Family.Order order;

    // The definition. Whoever changes it calls redefine.
    String family;
    long capacity = UNKNOWN;

    @Nullable
    Frames creation;

    @Nullable
    String variable;

    @Nullable
    String pool;

    @Nullable
    String rejectPolicy;

    @Nullable
    QueueRow within;

    boolean linearSize;
    boolean partial;
    boolean depthOnly;
    boolean inferred;
    long folded;

    // The current tick.
    final Tally tick = new Tally();
    final int[] waiting = new int[Wait.REASONS];
    long depth = UNKNOWN;
    long maxDepth = UNKNOWN;
    long casAttempts;
    long casFailures;

    final Intervals intervals;
    final Pressure pressure = new Pressure();

    /** The threads to sample when it is under pressure. */
    @Nullable
    Crowd crowd;

    @Nullable
    CasTotals cas;

    /** The queue is gone. The row goes too, once its totals are written. */
    boolean retired;

    private final long time;
    private int segment = -1;
    private boolean stale;

    QueueRow(int id, String className, Family.Order order, long time, long firstUse) {
        this.id = id;
        this.className = className;
        this.order = order;
        this.time = time;
        family = simpleName(className);
        intervals = new Intervals(this, firstUse);
    }

    static String simpleName(String className) {
        return className.substring(Math.max(className.lastIndexOf('.'), className.lastIndexOf('$')) + 1);
    }

    void redefine() {
        stale = true;
    }

    boolean isStale() {
        return stale && segment >= 0;
    }

    int define(Trace trace) throws IOException {
        TraceWriter out = trace.out;
        if (segment == out.segment() && !stale) {
            return id;
        }
        // Two queues can each have been waited on inside the other.
        int outer = within == null || within.within != null ? 0 : within.define(trace);
        int stack = trace.stacks.define(creation);
        out.begin("queue")
                .put("id", id)
                .put("class", className)
                .put("family", family)
                .put("order", order.name().toLowerCase(Locale.ROOT))
                .put("time", time)
                .ifKnown("capacity", capacity)
                .optional("stack", stack)
                .optional("variable", variable)
                .optional("pool", pool)
                .optional("rejectPolicy", rejectPolicy)
                .optional("within", outer)
                .flag("linearSize", linearSize)
                .flag("partial", partial)
                .optional("folded", folded)
                .flag("depthOnly", depthOnly)
                .flag("inferred", inferred)
                .end();
        segment = out.segment();
        stale = false;
        return id;
    }

    void startTick() {
        tick.clear();
        Arrays.fill(waiting, 0);
        maxDepth = UNKNOWN;
        casAttempts = 0;
        casFailures = 0;
    }
}
