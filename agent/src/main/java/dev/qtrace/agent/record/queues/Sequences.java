package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.survey.heap.NamedFields;

/** Reads a Disruptor's progress: the producers' cursor, and the sequence of its slowest consumer. */
final class Sequences {
    private final QueueState state;

    private long slowest = Long.MIN_VALUE;
    private long consumed;

    Sequences(QueueState state) {
        this.state = state;
    }

    long depth(NamedFields fields, Object sequencer) {
        Object cursor = fields.get(sequencer, "cursor");
        Object gating = fields.get(sequencer, "gatingSequences");
        if (cursor == null || !(gating instanceof Object[]) || fields.get(cursor, "value") == null) {
            return RecordedQueue.UNKNOWN;
        }
        long published = fields.number(cursor, "value");
        long minimum = Long.MAX_VALUE;
        for (Object sequence : (Object[]) gating) {
            // A group of sequences computes its value, so its field says nothing.
            if (sequence == null || sequence.getClass() != cursor.getClass()) {
                return RecordedQueue.UNKNOWN;
            }
            minimum = Math.min(minimum, fields.number(sequence, "value"));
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

    /** Elements that have left without a call that could count them. */
    long takeConsumed() {
        long taken = consumed;
        consumed = 0;
        return taken;
    }
}
