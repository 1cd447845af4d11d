package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.probe.call.StreamCall;
import dev.qtrace.agent.probe.catalog.WaitReason;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.queues.QueueReader;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A Kotlin channel. It is an endless array of cells, in linked segments, with one counter for the cells that senders have
 * claimed and one for receivers. Between the counters lie the buffered elements, and then the suspended coroutines.
 */
final class Channel extends Gauge {
    /** The bits above these tell whether the channel is closed. */
    private static final long SENDERS = (1L << 60) - 1;

    /** A segment has 32 cells. */
    private static final int MOST_SEGMENTS = 8;

    private static final int MOST_ON_A_SIDE = 24;
    private static final int MOST_SEARCHES = 3;
    private static final long CALL_PERIOD = 200 * Nanos.MILLISECOND;

    private final Coroutines coroutines;

    // The coroutines that were seen on each side lately.
    private final Map<Coroutine, Boolean> senders = new RecentMap<>(MOST_ON_A_SIDE);
    private final Map<Coroutine, Boolean> receivers = new RecentMap<>(MOST_ON_A_SIDE);

    // As last read; negative before that in a channel that is older than the trace.
    private long sent;
    private long received;

    private long nextCalls;
    private int searches;

    Channel(Trace trace, QueueReader reader, Coroutines coroutines) {
        super(trace, reader);
        this.coroutines = coroutines;
        sent = reader.state.sawConstructor ? 0 : -1;
    }

    @Override
    boolean read(Object channel, long now, long elapsed) throws IOException {
        long receiving = fields.number(channel, "receivers");
        long sending = fields.number(channel, "sendersAndCloseStatus") & SENDERS;
        long capacity = fields.number(channel, "capacity");
        if (receiving < 0 || sending == SENDERS || capacity < 0) {
            return false;
        }
        reader.state.capacity = capacity == 0 ? 0 : reader.state.capacity;
        long in = Math.min(sending, receiving + capacity);
        long out = Math.min(sending, receiving);
        arrived += sent < 0 ? 0 : in - sent;
        left += sent < 0 ? 0 : out - received;
        sent = in;
        received = out;
        depth = in - out;
        if (now >= nextCalls) {
            nextCalls = now + CALL_PERIOD;
            reader.state.sendsDue = Math.max(reader.state.sendsDue, 1);
            reader.state.receivesDue = Math.max(reader.state.receivesDue, 1);
        }
        if (sending > in || receiving > in) {
            reader.lastChange = sending > in || reader.recorded == null ? now : reader.lastChange;
            readWaiters(
                    fields.get(channel, sending > in ? "sendSegment" : "receiveSegment"), sending > in, now, elapsed);
        }
        RecordedQueue recorded = reader.recorded;
        if (recorded != null
                && recorded.pressure.isHigh()
                && receivers.isEmpty()
                && !senders.isEmpty()
                && ++searches <= MOST_SEARCHES) {
            // A receiver that has been stuck since before an attach calls no probe. It is most often a sender's
            // sibling.
            for (Coroutine receiver :
                    coroutines.iteratingBeside(senders.keySet().iterator().next(), channel)) {
                receivers.put(receiver, true);
                writeSite(recorded, receiver.recorded, false, null);
            }
        }
        return true;
    }

    /** Goes back from the newest segment. A cell is two slots: the element, and its state, which may be a waiter. */
    private void readWaiters(@Nullable Object newest, boolean sending, long now, long elapsed) throws IOException {
        RecordedQueue recorded = reader.recorded;
        Object segment = newest;
        for (int count = 0; count < MOST_SEGMENTS && recorded != null && segment != null; count++) {
            Object array = fields.get(segment, "data", "array");
            Object[] slots = array instanceof Object[] ? (Object[]) array : new Object[0];
            int cells = slots.length / 2;
            long first = fields.number(segment, "id") * cells;
            for (int cell = (int) Math.min(Math.max(sent - first, 0), cells); cell < cells; cell++) {
                Object waiter = slots[2 * cell + 1];
                Coroutine coroutine = coroutines.of(waiter);
                if (coroutine != null) {
                    int reason = sending ? WaitReason.FULL : WaitReason.EMPTY;
                    recorded.waiting[reason]++;
                    trace.activities.addWaiting(recorded, coroutine.recorded, reason, elapsed);
                    coroutine.waitsIn(recorded, reason, first + cell, waiter, now);
                    (sending ? senders : receivers).put(coroutine, true);
                }
            }
            segment = first > sent ? fields.get(segment, "_prev") : null;
        }
    }

    @Override
    void called(StreamCall call, RecordedQueue recorded) throws IOException {
        Coroutine coroutine = coroutines.of(call.subject.get());
        if (coroutine != null) {
            coroutine.lastCall = call.subject;
            coroutine.lastThread = call.thread;
            (call.sends ? senders : receivers).put(coroutine, true);
            writeSite(recorded, coroutine.recorded, call.sends, Frames.of(call.stack));
        }
    }

    /** Also has the coroutines on both sides sampled, as often as its pressure asks for. */
    @Override
    void record(long now, long elapsed) {
        super.record(now, elapsed);
        RecordedQueue recorded = reader.recorded;
        long weight = recorded == null ? 0 : recorded.pressure.sampleWeight(now, elapsed);
        if (recorded != null && weight > 0) {
            recorded.pressure.sampled(now);
            coroutines.choose(receivers.keySet(), weight);
            coroutines.choose(senders.keySet(), weight);
        }
    }
}
