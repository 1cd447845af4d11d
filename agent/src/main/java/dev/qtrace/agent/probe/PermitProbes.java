package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.CallExit;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.probe.state.QueueUse;

/** Called on exit from a semaphore's methods. A semaphore is traced as a queue whose elements are its permits. */
public final class PermitProbes {
    /** Permits cannot be told apart, so one object stands for each. */
    private static final Object PERMIT = new Object();

    private PermitProbes() {}

    @Hot
    public static void acquired(boolean granted, int permits, QueueUse use) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (!granted) {
            use.countOutermost(Counts.EMPTY_POLLS);
        } else if (use.count(Operations.REMOVES, Counts.DEQUEUED, permits) && use.queue.loanCredit > 0) {
            lend(use);
        }
        CallExit.returned(use, null);
    }

    @Hot
    public static void released(int permits, QueueUse use) {
        if (use == QueueUse.NONE) {
            return;
        }
        if (use.count(Operations.INSERTS, Counts.ENQUEUED, permits) && use.queue.loans != null) {
            takeBack(use);
        }
        CallExit.returned(use, null);
    }

    @Cold
    private static void lend(QueueUse use) {
        try {
            Loans.taken(use, PERMIT);
        } catch (StackOverflowError | OutOfMemoryError exhausted) {
            // The permit is counted. Only detail is lost, so this is no fault.
            use.queue.loanCredit = 0;
        }
    }

    @Cold
    private static void takeBack(QueueUse use) {
        Loans loans = use.queue.loans;
        if (loans != null) {
            loans.returned(use, PERMIT);
        }
    }
}
