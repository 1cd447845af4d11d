package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.CurrentUse;
import dev.qtrace.agent.probe.call.Step;
import dev.qtrace.agent.probe.catalog.CasSite;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.state.QueueUse;
import org.jspecify.annotations.Nullable;

/**
 * Support for the CAS sites in a queue's code. A method with such sites fetches its array of cells on entry, and then
 * counts in it without a call: a stack overflow just after a CAS would lose an element.
 */
public final class CasProbes {
    private static final int[] DISCARDED = new int[CasSite.CELLS];

    private CasProbes() {}

    /** For a method that is not itself an operation. */
    @Hot
    public static int[] cells() {
        try {
            QueueUse use = CurrentUse.active();
            return use == null ? DISCARDED : cells(use);
        } catch (Throwable fault) {
            Faults.fault = fault;
            return DISCARDED;
        }
    }

    @Hot
    public static int[] cells(QueueUse use) {
        int[] cells = use.cas;
        if (cells != null) {
            return cells;
        }
        try {
            cells = use == QueueUse.NONE ? DISCARDED : new int[CasSite.CELLS];
            use.cas = cells;
            return cells;
        } catch (OutOfMemoryError fault) {
            Faults.fault = fault;
            return DISCARDED;
        }
    }

    /** Whether a compare-and-exchange won. */
    public static boolean same(@Nullable Object witness, @Nullable Object expected) {
        return witness == expected;
    }

    /** With {@code detail=full}: a place in the order of steps, taken just before the CAS. */
    public static long reserve() {
        return Step.nextSequence();
    }

    /** With {@code detail=full}. A loser takes a new place, which is sure to come after the winner's. */
    public static void step(boolean won, long reserved, int site) {
        try {
            Step.cas(CurrentUse.active(), won ? reserved : Step.nextSequence(), site, won);
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
    }
}
