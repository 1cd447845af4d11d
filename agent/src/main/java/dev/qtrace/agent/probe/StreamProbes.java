package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.call.ForkJoinWorker;
import dev.qtrace.agent.probe.call.StreamCall;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.Hot;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueTable;
import dev.qtrace.agent.probe.state.QueueUse;
import org.jspecify.annotations.Nullable;

/** Called in Kafka's consumers and Kotlin's channels. Their fields have the counts, so these only tell who is calling. */
public final class StreamProbes {
    private StreamProbes() {}

    @Guarded
    public static void polling(Object subscriptions) {
        QueueUse use = QueueProbes.enterUngated(subscriptions, Operations.POLL);
        use.queue.polls |= 1;
        QueueProbes.observed(use, QueueProbes.NO_COUNTER);
    }

    public static void polled(Object subscriptions) {
        QueueState state = stateOf(subscriptions);
        if (state != null) {
            int polls = state.polls;
            state.polls = polls + (polls & 1);
        }
    }

    public static void seeking(Object subscriptions) {
        QueueState state = stateOf(subscriptions);
        if (state != null) {
            state.sought = true;
        }
    }

    @Hot
    public static void reading(Object record) {
        if (Switch.isOpen() && StreamCall.recordsDue > 0) {
            StreamCall.recordsDue--;
            report(QueueState.NONE, false, record);
        }
    }

    @Hot
    public static void sending(Object channel, Object continuation) {
        QueueState state = stateOf(channel);
        if (state != null && state.sendsDue > 0) {
            state.sendsDue--;
            report(state, true, continuation);
        }
    }

    /** A select passes the channel itself, since it has no continuation yet. */
    @Hot
    public static void receiving(Object channel, Object continuation) {
        QueueState state = stateOf(channel);
        if (state != null && state.receivesDue > 0) {
            state.receivesDue--;
            report(state, false, continuation == channel ? null : continuation);
        }
    }

    @Hot
    @Guarded
    private static @Nullable QueueState stateOf(Object queue) {
        return Switch.isOpen() && !Heap.isFull() ? QueueTable.forUse(queue) : null;
    }

    @Cold
    @Guarded
    private static void report(QueueState channel, boolean sends, @Nullable Object continuation) {
        if (!Heap.isFull() && Tracing.STREAM_CALLS.take()) {
            Object caller = continuation != null ? continuation : ForkJoinWorker.taskOf(Thread.currentThread());
            new StreamCall(channel, sends, caller).offer();
        }
    }
}
