package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.state.QueueUse;
import org.jspecify.annotations.Nullable;

/**
 * Called inside a queue method that calls the application back for each element, and may never return. Each call here is
 * an operation of its own, so the application's code runs outside any.
 */
public final class CallbackProbes {
    private CallbackProbes() {}

    /** The element has left the queue, and is about to be handed over. */
    public static void taken(@Nullable Object element, Object queue, int operation) {
        QueueUse use = QueueUse.NONE;
        try {
            use = QueueProbes.enter(queue, operation);
            QueueProbes.polled(element, use);
        } catch (Throwable fault) {
            use.calls = 0;
            Faults.fault = fault;
        }
    }

    /** The same for an element that is counted in another way. */
    public static void reading(Object queue, int operation) {
        QueueUse use = QueueUse.NONE;
        try {
            use = QueueProbes.enter(queue, operation);
            QueueProbes.observed(use, QueueProbes.NO_COUNTER);
        } catch (Throwable fault) {
            use.calls = 0;
            Faults.fault = fault;
        }
    }

    /** The application has supplied an element, for which there is room. */
    public static void supplied(@Nullable Object element, Object queue, int operation) {
        QueueUse use = QueueUse.NONE;
        try {
            use = QueueProbes.enterInsert(queue, operation, element);
            QueueProbes.offered(true, use, element);
        } catch (Throwable fault) {
            use.calls = 0;
            Faults.fault = fault;
        }
    }

    /** It has found no element, or no room. */
    public static void idling(Object queue, int operation) {
        QueueUse use = QueueUse.NONE;
        try {
            use = QueueProbes.enter(queue, operation);
            if ((operation & Operations.INSERTS) != 0) {
                QueueProbes.supplied(0, use);
            } else {
                QueueProbes.drained(0, use);
            }
        } catch (Throwable fault) {
            use.calls = 0;
            Faults.fault = fault;
        }
    }
}
