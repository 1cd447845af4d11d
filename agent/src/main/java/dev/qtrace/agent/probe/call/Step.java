package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.catalog.CasSite;
import dev.qtrace.agent.probe.catalog.Counts;
import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Event;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.state.QueueClass;
import dev.qtrace.agent.probe.state.QueueState;
import dev.qtrace.agent.probe.state.QueueUse;
import dev.qtrace.agent.probe.state.ThreadState;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One step of a {@code detail=full} trace. Each takes its place in one order for the whole JVM as it happens. */
public final class Step extends Event {
    /** The moments that the trace format describes. */
    public enum Kind {
        CALL("call"),
        RETURN("return"),
        LOCK("lock"),
        ACQUIRE("acquire"),
        GIVE_UP("giveUp"),
        RELEASE("release"),
        AWAIT("await"),
        SIGNAL("signal"),
        SIGNAL_ALL("signalAll"),
        WAKE("wake"),
        PARK("park"),
        RESUME("resume"),
        UNPARK("unpark"),
        CAS("cas");

        public final String label;

        Kind(String label) {
            this.label = label;
        }
    }

    private static final AtomicLong SEQUENCE = new AtomicLong();

    private static final int[] RESULT_COUNTERS = {
        Counts.ENQUEUED, Counts.DEQUEUED, Counts.REMOVED, Counts.FAILED_OFFERS, Counts.EMPTY_POLLS
    };
    private static final String[] RESULTS = {"enqueued", "dequeued", "removed", "refused", "empty"};
    private static final int RESULTS_THAT_MOVE_ELEMENTS = 3;

    public final long sequence;
    public final long time = Tracing.now();
    public final ThreadState thread;
    public final QueueState queue;
    public final Kind kind;
    public final int depth;
    public final int slots;

    /** The method, lock, condition or CAS site. */
    public @Nullable String name;

    /** The other thread: the holder, the target or the waker. */
    public long other;

    public int element;
    public @Nullable String result;
    public int count;
    public int reason;
    public long timeout;
    public boolean won;

    private Step(QueueUse use, Kind kind, long sequence) {
        this.sequence = sequence;
        this.kind = kind;
        thread = use.thread;
        queue = use.queue;
        Object subject = queue.get();
        depth = subject == null ? QueueClass.UNKNOWN : queue.type.depth(subject);
        slots = subject == null ? QueueClass.UNKNOWN : queue.type.slots(subject);
    }

    public static long nextSequence() {
        return SEQUENCE.incrementAndGet();
    }

    @Cold
    @Guarded
    public static void called(QueueUse use, @Nullable Object element) {
        if (use.isActive() && use.isOutermost() && hasRoom()) {
            use.before = use.counts.clone();
            Step step = new Step(use, Kind.CALL, nextSequence());
            step.name = Operations.name(use.operation);
            step.element = System.identityHashCode(element);
            step.record();
        }
    }

    static void returned(QueueUse use, @Nullable Object element, boolean threw) {
        long[] before = use.before;
        use.before = null;
        if (before == null || !hasRoom()) {
            return;
        }
        Step step = new Step(use, Kind.RETURN, nextSequence());
        step.name = Operations.name(use.operation);
        step.element = System.identityHashCode(element);
        step.result = threw ? "threw" : "done";
        for (int index = 0; index < RESULTS.length; index++) {
            long change = use.counts[RESULT_COUNTERS[index]] - before[RESULT_COUNTERS[index]];
            if (change > 0) {
                step.result = RESULTS[index];
                step.count = index < RESULTS_THAT_MOVE_ELEMENTS ? (int) change : 0;
                break;
            }
        }
        step.record();
    }

    /** A step on a lock or condition; on the monitor, or on nothing, if {@code target} is null. */
    @Cold
    public static void on(@Nullable QueueUse use, Kind kind, @Nullable Object target, long otherThread) {
        if (use != null && hasRoom()) {
            Step step = named(use, kind, target);
            step.other = otherThread;
            step.record();
        }
    }

    public static void blocking(QueueUse use, Kind kind, @Nullable Object condition, int reason, long timeout) {
        if (!hasRoom()) {
            return;
        }
        Step step = named(use, kind, condition);
        step.reason = reason;
        step.timeout = timeout;
        step.record();
    }

    public static void cas(@Nullable QueueUse use, long sequence, int site, boolean won) {
        if (use != null && hasRoom()) {
            Step step = new Step(use, Kind.CAS, sequence);
            step.name = CasSite.all()[site].name;
            step.won = won;
            step.record();
        }
    }

    private static Step named(QueueUse use, Kind kind, @Nullable Object target) {
        Object subject = use.queue.get();
        String name = subject == null || target == null ? null : use.queue.type.fieldHolding(subject, target);
        if (name == null && target != null) {
            name = target.getClass().getName();
            name = name.substring(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$')) + 1)
                    .concat("@")
                    .concat(Integer.toHexString(System.identityHashCode(target)));
        } else if (name == null && kind != Kind.PARK && kind != Kind.RESUME && kind != Kind.UNPARK) {
            name = "monitor";
        }
        Step step = new Step(use, kind, nextSequence());
        step.name = name;
        return step;
    }

    private static boolean hasRoom() {
        if (Heap.isFull()) {
            Tracing.LOST_STEPS.incrementAndGet();
            return false;
        }
        return true;
    }

    private void record() {
        if (!queue.excluded && !offer()) {
            Tracing.LOST_STEPS.incrementAndGet();
        }
    }
}
