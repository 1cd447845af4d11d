package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds a Kafka Streams application that failed before an attach. Its consumers have closed, and its exception is gone. What
 * remains is an enum that Streams first initialises when it decides what to do about a thread's exception.
 */
final class FailedStreams extends Lookup {
    private static final String THREAD = "org.apache.kafka.streams.processor.internals.StreamThread";

    private boolean failed;

    FailedStreams() {
        className = "org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler$StreamThreadExceptionResponse";
    }

    @Override
    protected void run(@Nullable Class<?> type) {
        failed = type != null && Fields.follow(type, Fields.findStatic(type, "SHUTDOWN_CLIENT")) != null;
    }

    /** Once the answer is in and no thread of it is left, writes the input that nobody reads. */
    void update(Trace trace, List<Thread> threads) {
        if (done && failed && !Items.any(threads, thread -> Fields.ancestor(thread, THREAD) != null)) {
            RecordedQueue input = trace.addQueue(THREAD, Family.Order.FIFO, 0, 0);
            input.outside = true;
            input.inferred = true;
            failed = false;
        }
    }
}
