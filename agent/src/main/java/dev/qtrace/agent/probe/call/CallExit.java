package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.CountedDepth;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadTable;
import org.jspecify.annotations.Nullable;

/** The return from a queue method: a few instructions, unless a wait, a sample or a step needs attention. */
public final class CallExit {
    private CallExit() {}

    @Hot
    public static void returned(QueueUse use, @Nullable Object element) {
        use.pop();
        if ((use.attention | (use.due & use.operation)) != 0) {
            attend(use, element, false);
        }
    }

    public static void threw(QueueUse use, @Nullable Object element) {
        use.pop();
        attend(use, element, true);
    }

    @Cold
    private static void attend(QueueUse use, @Nullable Object element, boolean threw) {
        Waits.endPark(use);
        if (use.isActive()) {
            return;
        }
        QueueState state = use.queue;
        QueueUse outerUse = use.outer;
        if ((use.attention & QueueUse.RETRYING) != 0 && element != null && !threw) {
            Offers.retried(use, element);
        }
        use.attention &= QueueUse.ROVING | QueueUse.STEPS;
        use.timed = null;
        if (outerUse != null) {
            use.thread.current = outerUse;
            use.outer = null;
        }
        try {
            if ((use.attention & QueueUse.STEPS) != 0) {
                Step.returned(use, element, threw);
            }
        } finally {
            if ((use.attention & QueueUse.ROVING) != 0) {
                use.subject = null;
                use.queue = QueueState.NONE;
                state.shared().absorb(use);
                if (outerUse == null && !use.thread.resident) {
                    ThreadTable.remove(use.thread);
                }
            }
        }
        // The queue's lock is free by now, so a stack delays nobody else.
        try {
            Waits.publish(use, true);
            if ((use.due & use.operation) != 0) {
                sampleCall(use, state, element);
            }
        } catch (StackOverflowError | OutOfMemoryError exhausted) {
            // The counts are in. Only detail is lost, so this is no fault.
            use.finishedWait = null;
        }
    }

    private static void sampleCall(QueueUse use, QueueState state, @Nullable Object element) {
        use.due &= ~use.operation;
        if ((use.attention & QueueUse.ROVING) != 0) {
            state.sharedDue &= ~use.operation;
        }
        CountedDepth.noteDepth(use, element != null && (use.operation & Operations.REMOVES) != 0 ? 1 : 0);
        if (element instanceof Runnable) {
            state.tasks = true;
        }
        if (element != null && (use.operation & Operations.INSERTS) != 0) {
            Offers.sampled(use, element);
        }
        Throwable stack = state.excluded ? null : Tracing.stack(Tracing.SITE_STACKS);
        if (stack != null) {
            String type = element == null ? null : JdkInternals.taskClass(element);
            new SampledCall(use, state, stack, type).offer();
        }
    }
}
