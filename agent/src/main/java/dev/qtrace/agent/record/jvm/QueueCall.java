package dev.qtrace.agent.record.jvm;

import dev.qtrace.agent.probe.catalog.Declaration;
import dev.qtrace.agent.probe.catalog.Family;
import dev.qtrace.agent.probe.control.Text;
import dev.qtrace.agent.probe.state.QueueClasses;
import org.jspecify.annotations.Nullable;

/** The call of a traced queue in which a thread is blocked, as its stack shows it. */
public final class QueueCall {
    private static final String[] INSERTS = {
        "put", "offer", "add", "push", "transfer", "tryTransfer", "next", "enqueue", "send"
    };

    /** A Disruptor's consumers wait in a barrier, and call no method of the ring's. */
    private static final Family RING = new Family(Family.Order.FIFO, Family.Depth.SEQUENCES, "");

    /** The outermost frame of the queue's code. */
    public final StackTraceElement frame;

    public final Family family;

    private QueueCall(StackTraceElement frame, Family family) {
        this.frame = frame;
        this.family = family;
    }

    public static @Nullable QueueCall in(Frames frames) {
        QueueCall call = null;
        for (StackTraceElement frame : frames.elements) {
            String type = frame.getClassName();
            Declaration queue = QueueClasses.named(type);
            Family family =
                    type.endsWith("disruptor.ProcessingSequenceBarrier") ? RING : queue == null ? null : queue.family;
            if (family != null) {
                call = new QueueCall(frame, family);
            } else if (call != null || !waitsForQueues(type)) {
                break;
            }
        }
        return call;
    }

    private static boolean waitsForQueues(String type) {
        return Frames.isInJdk(type)
                || type.contains("AutoLock")
                || type.startsWith("dev.qtrace.queues.")
                || type.endsWith("WaitStrategy")
                || type.endsWith("disruptor.util.Util");
    }

    /** A Disruptor can wait in a loop, on no object. */
    public boolean canSpin() {
        return family.depth == Family.Depth.SEQUENCES;
    }

    public boolean inserts() {
        return Text.startsWithAny(frame.getMethodName(), INSERTS);
    }
}
