package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.call.CurrentUse;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.catalog.CasSite;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.QueueUse;
import org.jspecify.annotations.Nullable;

/**
 * Support for the CAS sites in a queue's code. A method with such sites fetches its array of cells on entry, and then
 * counts in it without a call: a stack overflow just after a CAS would lose an element.
 */
public final class CasProbes {
    private static final int LANES = 64;
    private static final int INTS_IN_A_CACHE_LINE = 16;

    /** Where counts go that nobody wants, as after a trace. In one array, all threads would fight for its cache lines. */
    private static final int[][] DISCARDED = new int[LANES][CasSite.CELLS + INTS_IN_A_CACHE_LINE];

    private CasProbes() {}

    /** For a method that is not itself an operation. */
    @Hot
    public static int[] cells() {
        if (!Gates.mayCount()) {
            return discarded();
        }
        try {
            QueueUse use = CurrentUse.active();
            return use == null ? discarded() : cells(use);
        } catch (Throwable fault) {
            Faults.fault = fault;
            return DISCARDED[0];
        }
    }

    @Hot
    public static int[] cells(QueueUse use) {
        int[] cells = use.cas;
        return cells != null ? cells : use == QueueUse.NONE ? discarded() : firstCells(use);
    }

    @Cold
    private static int[] firstCells(QueueUse use) {
        try {
            if (Heap.isFull()) {
                return DISCARDED[0];
            }
            int[] cells = new int[CasSite.CELLS];
            use.cas = cells;
            return cells;
        } catch (OutOfMemoryError fault) {
            Faults.fault = fault;
            return DISCARDED[0];
        }
    }

    @Hot
    private static int[] discarded() {
        return DISCARDED[(int) JdkInternals.id(Thread.currentThread()) & (LANES - 1)];
    }

    /** Whether a compare-and-exchange won. */
    public static boolean same(@Nullable Object witness, @Nullable Object expected) {
        return witness == expected;
    }

    /** With {@code detail=full}: a place in the order of steps, taken just before the CAS. */
    public static long reserve() {
        return Tracing.steps ? Step.nextSequence() : 0;
    }

    /** With {@code detail=full}. A loser takes a new place, which is sure to come after the winner's. */
    @Guarded
    public static void step(boolean won, long reserved, int site) {
        if (!Tracing.steps) {
            return;
        }
        Step.cas(CurrentUse.active(), won ? reserved : Step.nextSequence(), site, won);
    }
}
