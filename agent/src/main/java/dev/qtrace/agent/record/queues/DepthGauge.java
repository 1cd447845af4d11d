package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.jvm.Lookups;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.tables.RecordedQueue;
import dev.qtrace.agent.record.tables.Trace;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Reads one queue's depth and capacity, in its family's way and without calling the queue. */
final class DepthGauge {
    /** A queue that is shorter than this is cheap to measure. */
    private static final int SHORT = 1000;

    private final QueueState state;
    private final Stock stock;

    /** Insertions less removals, plus the last correction. */
    private long balance;

    private long operations;
    private boolean known = true;
    private boolean checkedStart;
    private boolean needsSize;
    private long sizeAskedAt = -Nanos.SECOND;
    private long operationsWhenAsked;
    private long capacityAskedAt;
    private @Nullable Call size;
    private @Nullable Call capacity;
    final Sequences sequences;

    DepthGauge(QueueState state, Stock stock) {
        this.state = state;
        this.stock = stock;
        sequences = new Sequences(state);
    }

    /** The depth after this tick's counts, or {@link RecordedQueue#UNKNOWN}. */
    long read(Trace trace, long inserted, long left, long now) {
        Family.Depth source = state.type.family.depth;
        if (state.overflow || source.compareTo(Family.Depth.UNKNOWN) >= 0) {
            return RecordedQueue.UNKNOWN;
        }
        balance += inserted - left;
        operations += inserted + left;
        Object queue = state.get();
        if (source == Family.Depth.SEQUENCES && queue != null) {
            return sequences.depth(trace.fields, queue);
        }
        if (queue == null || source == Family.Depth.ZERO) {
            return 0;
        }
        int fromField = source == Family.Depth.FIELD ? state.type.depth(queue) : QueueClass.UNKNOWN;
        if (fromField < 0) {
            return fromCounts(trace.lookups, now);
        }
        stock.asking();
        stock.measured(fromField, state.sawConstructor, state.purger != 0);
        return fromField;
    }

    /** For a queue that has changed with no probe to count that. */
    void measureAgain() {
        needsSize = true;
        known &= mayCall();
        stock.restart();
    }

    long capacity(Lookups lookups) {
        Object queue = state.capacity == QueueClass.UNKNOWN ? state.get() : null;
        if (queue != null) {
            // A subclass's constructor can set the field after the queue was registered.
            int found = state.type.capacity(queue);
            if (capacity == null && found == QueueClass.UNKNOWN && mayCall() && !state.type.family.linearSize) {
                capacity = lookups.submit(new Call(state, "capacity"));
                capacityAskedAt = Tracing.now();
            } else if (capacity != null
                    && capacity.done
                    && capacity.result > 0
                    && capacity.result < Integer.MAX_VALUE) {
                found = capacity.result;
            }
            if (found != QueueClass.UNKNOWN) {
                state.capacity = found;
            }
        }
        return state.capacity;
    }

    private long fromCounts(Lookups lookups, long now) {
        if (state.purged || (!checkedStart && !state.sawConstructor)) {
            state.purged = false;
            needsSize = true;
            sizeAskedAt -= balance < SHORT && checkedStart ? Nanos.SECOND / 4 : 0;
            known &= checkedStart && mayCall();
        }
        checkedStart = true;
        long bound = capacity(lookups);
        if (size != null && size.done) {
            if (size.result >= 0) {
                balance = size.result;
                known = true;
                stock.measured(size.result, state.sawConstructor, state.purger != 0);
            }
            // Operations during the measurement leave an error, so measure again until there were none.
            needsSize |= size.result >= 0 && operations != operationsWhenAsked;
            size = null;
        }
        if (needsSize && size == null && mayCall() && now - sizeAskedAt >= Nanos.SECOND / 4) {
            needsSize = false;
            sizeAskedAt = now;
            operationsWhenAsked = operations;
            stock.asking();
            size = lookups.submit(new Call(state, "size"));
        }
        // The capacity bounds the depth, so wait a moment for it.
        if (capacity != null && !capacity.done && now - capacityAskedAt < Nanos.SECOND / 4) {
            return RecordedQueue.UNKNOWN;
        }
        long most = bound > 0 ? bound : Long.MAX_VALUE;
        return known ? Math.min(Math.max(balance, 0), most) : RecordedQueue.UNKNOWN;
    }

    /** Only a class whose code we know: a subclass could have put a lock in those methods. */
    private boolean mayCall() {
        return state.type.family.depth == Family.Depth.COUNTS_AND_SIZE
                && state.type.name.equals(state.type.familyClass);
    }

    /** A call of a lock-free method that returns an int. */
    private static final class Call extends Lookup {
        private final QueueState state;
        private final String method;
        int result = -1;

        Call(QueueState state, String method) {
            this.state = state;
            this.method = method;
        }

        @Override
        protected void run(@Nullable Class<?> unused) throws ReflectiveOperationException {
            Object queue = state.get();
            if (method.equals("size") && queue instanceof Collection) {
                result = ((Collection<?>) queue).size();
            } else if (queue != null) {
                result = (Integer) queue.getClass().getMethod(method).invoke(queue);
            }
        }
    }
}
