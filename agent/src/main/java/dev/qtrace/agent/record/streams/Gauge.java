package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.call.StreamCall;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.queues.Details;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import dev.qtrace.agent.survey.heap.NamedFields;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads one library's queue from its fields in each tick. Its counts are kept until the queue has a record. */
abstract class Gauge {
    final Trace trace;
    final NamedFields fields;
    final QueueReader reader;

    // Since they were last recorded.
    long arrived;
    long left;

    long depth;

    Gauge(Trace trace, QueueReader reader) {
        this.trace = trace;
        this.reader = reader;
        fields = trace.fields;
    }

    /** False if this version of the library has other fields. */
    abstract boolean read(Object queue, long now, long elapsed) throws IOException;

    abstract void called(StreamCall call, RecordedQueue recorded) throws IOException;

    final void writeSite(RecordedQueue recorded, RecordedThread thread, boolean sends, @Nullable Frames stack)
            throws IOException {
        if (trace.out.admits(Ration.DETAIL)) {
            Details.beginSite(
                            trace,
                            recorded,
                            thread,
                            Tracing.now(),
                            sends ? "producer" : "consumer",
                            sends ? "send" : "receive")
                    .optional("stack", trace.stacks.define(stack))
                    .end();
        }
    }

    void record(long now, long elapsed) {
        RecordedQueue recorded = reader.recorded;
        reader.lastChange = arrived + left > 0 || (recorded == null && depth > 0) ? now : reader.lastChange;
        if (recorded != null) {
            reader.credit(trace, recorded, null, Counts.ENQUEUED, arrived);
            reader.credit(trace, recorded, reader.consumer(trace), Counts.DEQUEUED, left);
            recorded.depth = reader.folded ? RecordedQueue.UNKNOWN : depth;
            arrived = 0;
            left = 0;
        }
    }
}
