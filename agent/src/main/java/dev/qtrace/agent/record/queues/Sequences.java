package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.tables.RecordedQueue;

/** Reads a Disruptor's progress: the producers' cursor, and the sequence of its slowest consumer. */
final class Sequences {
    private final QueueState state;
    private long valueOffset = Fields.ABSENT;
    private long slowest = Long.MIN_VALUE;
    private long consumed;

    Sequences(QueueState state) {
        this.state = state;
    }

    long depth(Object sequencer) {
        Object cursor = state.type.field(sequencer, "cursor");
        Object gating = state.type.field(sequencer, "gatingSequences");
        if (cursor != null && valueOffset == Fields.ABSENT) {
            valueOffset =
                    Fields.findIn(cursor, Frames.packageOf(cursor.getClass().getName()) + ".Value", "value");
        }
        if (cursor == null || !(gating instanceof Object[]) || valueOffset == Fields.ABSENT) {
            return RecordedQueue.UNKNOWN;
        }
        long published = Fields.getLong(cursor, valueOffset);
        long minimum = Long.MAX_VALUE;
        for (Object sequence : (Object[]) gating) {
            // A group of sequences computes its value, so its field says nothing.
            if (sequence == null || sequence.getClass() != cursor.getClass()) {
                return RecordedQueue.UNKNOWN;
            }
            minimum = Math.min(minimum, Fields.getLong(sequence, valueOffset));
        }
        if (minimum == Long.MAX_VALUE) {
            return 0;
        }
        minimum = Math.min(minimum, published);
        if (slowest == Long.MIN_VALUE) {
            slowest = state.sawConstructor ? -1 : minimum;
        }
        consumed += Math.max(minimum - slowest, 0);
        slowest = Math.max(slowest, minimum);
        // Producers that wait for room may have moved the cursor already.
        return Math.min(published - minimum, state.capacity > 0 ? state.capacity : Long.MAX_VALUE);
    }

    long takeConsumed() {
        long taken = consumed;
        consumed = 0;
        return taken;
    }
}
