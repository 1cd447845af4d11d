package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.CurrentUse;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.catalog.CasSite;
import dev.qtrace.agent.probe.control.Gates;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.state.QueueUse;
import org.jspecify.annotations.Nullable;

/**
 * Support for the CAS sites in a queue's code. A method with such sites fetches its array of cells on entry, or null if nobody wants
 * its counts.
 */
public final class CasProbes {
    private CasProbes() {}

    /** For a method that is not itself an operation. */
    @Hot
    @Guarded
    public static int @Nullable [] cells() {
        QueueUse use = Gates.mayCount() ? CurrentUse.active() : null;
        return use == null ? null : cells(use);
    }

    @Hot
    public static int @Nullable [] cells(QueueUse use) {
        return use == QueueUse.NONE ? null : use.cas != null ? use.cas : firstCells(use);
    }

    @Cold
    @Guarded
    private static int @Nullable [] firstCells(QueueUse use) {
        use.cas = Heap.isFull() ? null : new int[CasSite.CELLS];
        return use.cas;
    }

    /**
     * It comes just after a CAS, where a stack overflow would lose an element. None can happen: compiled code has this inline, and the
     * interpreter has just needed more stack for the CAS itself.
     */
    @Hot
    public static void count(int cell, int @Nullable [] cells) {
        if (cells != null) {
            cells[cell]++;
        }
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
