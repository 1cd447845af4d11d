package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.state.QueueUse;
import org.jspecify.annotations.Nullable;

/**
 * Called inside a queue method that calls the application back for each element, and may never return. Each call here is
 * an operation of its own, so the application's code runs outside any.
 */
public final class CallbackProbes {

    /** The element has left the queue, and is about to be handed over. */
    public static final int TAKEN = 0;

    /** The same for an element that is counted in another way. */
    public static final int READING = 1;

    /** The application has supplied an element, for which there is room. */
    public static final int SUPPLIED = 2;

    /** The method has found no element, or no room. */
    public static final int IDLING = 3;

    private CallbackProbes() {}

    /** {@code moment} is a constant at each call, so compiled code has only one of the branches. */
    @Hot
    public static void at(@Nullable Object element, Object queue, int operation, int moment) {
        QueueUse use = QueueUse.NONE;
        try {
            use = moment == SUPPLIED
                    ? QueueProbes.enterInsert(queue, operation, element)
                    : QueueProbes.enter(queue, operation);
            if (moment == TAKEN) {
                QueueProbes.polled(element, use);
            } else if (moment == READING) {
                QueueProbes.observed(use, QueueProbes.NO_COUNTER);
            } else if (moment == SUPPLIED) {
                QueueProbes.offered(true, use, element);
            } else if ((operation & Operations.INSERTS) != 0) {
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
