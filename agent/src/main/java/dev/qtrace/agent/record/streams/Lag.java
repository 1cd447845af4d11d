package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.call.StreamCall;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka consumer's lag, as a queue of records. A record arrives when the consumer hears of it in the answer to a fetch.
 * It leaves when the consumer comes back to poll after the poll that returned it, so the batch in hand is part of the lag.
 */
final class Lag extends Gauge {
    /** By topic and number, which the trace never gets. */
    private Map<String, Partition> partitions = new HashMap<>();

    private int pollsSeen;

    Lag(Trace trace, QueueReader reader) {
        super(trace, reader);
    }

    @Override
    boolean read(Object subscriptions, long now, long elapsed) {
        Object assigned = fields.get(subscriptions, "assignment", "map");
        Map<String, Partition> earlier = partitions;
        partitions = new HashMap<>();
        for (Object entry : JdkInternals.entriesOf(assigned)) {
            Object state = JdkField.ENTRY_VALUE.of(entry);
            String key = partitionOf(JdkField.ENTRY_KEY.of(entry));
            long position = fields.number(state, "position", "offset");
            long stable = fields.number(state, "lastStableOffset");
            if (position >= 0) {
                Partition partition = earlier.getOrDefault(key, new Partition(position));
                partition.hear(position, stable >= 0 ? stable : fields.number(state, "highWatermark"));
                partitions.put(key, partition);
            }
        }
        int polls = reader.state.polls;
        boolean cameBack = (polls + 1) / 2 != (pollsSeen + 1) / 2 && !reader.state.sought;
        reader.state.sought = false;
        pollsSeen = polls;
        // A consumer that has closed leaves its lag in the broker. One that polls on without partitions has none.
        depth = partitions.isEmpty() && !(cameBack && earlier.isEmpty()) ? depth : 0;
        boolean polling = polls % 2 != 0;
        boolean idle = polling && !partitions.isEmpty();
        for (Partition partition : partitions.values()) {
            partition.finishUpTo(cameBack ? partition.before : partition.done);
            // A poll moves the position just before it returns, so a new position may be that of a batch still to do.
            depth += partition.end
                    - (polling && partition.position == partition.before ? partition.position : partition.done);
            idle &= partition.position == partition.end;
        }
        RecordedThread consumer = reader.consumer(trace);
        if (reader.recorded != null && consumer != null && idle) {
            trace.activities.addWaiting(reader.recorded, consumer, WaitReason.EMPTY, elapsed);
        }
        return assigned != null;
    }

    /** No field tells of a batch that was polled before an attach. A thread that reads one of its records does. */
    @Override
    void called(StreamCall call, RecordedQueue recorded) throws IOException {
        Partition partition = partitions.get(partitionOf(call.subject.get()));
        long offset = fields.number(call.subject.get(), "offset");
        if (pollsSeen == 0 && partition != null && offset >= 0 && offset < partition.done) {
            partition.done = offset;
            partition.counted = offset;
            reader.workers.add(call.thread.id, call.thread, Integer.MAX_VALUE);
            writeSite(recorded, trace.threads.of(call.thread), false, Frames.NONE);
        }
    }

    /** A record has the same two fields as a partition's name. */
    private String partitionOf(@Nullable Object name) {
        return fields.get(name, "topic") + " " + fields.get(name, "partition");
    }

    /** Offsets in one partition. */
    private final class Partition {
        long end;
        long position;

        /** The position in the last tick. */
        long before;

        long done;

        /** Records that are read again after a seek do not count twice. */
        long counted;

        Partition(long start) {
            end = start;
            position = start;
            done = start;
            counted = start;
        }

        void hear(long newPosition, long newEnd) {
            before = position;
            position = newPosition;
            long grown = Math.max(Math.max(newEnd, position) - end, 0);
            end += grown;
            arrived += grown;
        }

        void finishUpTo(long offset) {
            done = Math.min(offset, position);
            left += Math.max(done - counted, 0);
            counted = Math.max(counted, done);
        }
    }
}
