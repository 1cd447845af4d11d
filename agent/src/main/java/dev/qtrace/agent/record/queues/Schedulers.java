package dev.qtrace.agent.record.queues;

import dev.qtrace.agent.survey.heap.NamedFields;
import org.jspecify.annotations.Nullable;

/** Reads the scheduler behind Kotlin's dispatchers. Like a fork/join pool, it has shared queues and one for each worker. */
final class Schedulers {
    /** A shared queue's state has its head in the lowest bits, and its tail above those. */
    private static final int INDEX_BITS = 30;

    private Schedulers() {}

    /** Null unless the thread is a scheduler's worker. */
    static @Nullable Object of(NamedFields fields, Thread thread) {
        return thread.getClass().getName().endsWith(".CoroutineScheduler$Worker") ? fields.get(thread, "this$0") : null;
    }

    /** 0 for null. */
    static long depth(NamedFields fields, @Nullable Object scheduler) {
        long depth = 0;
        for (String shared : new String[] {"globalCpuQueue", "globalBlockingQueue"}) {
            long state = fields.number(scheduler, shared, "_cur", "_state");
            depth += ((state >> INDEX_BITS) - state) & ((1 << INDEX_BITS) - 1);
        }
        Object workers = fields.get(scheduler, "workers", "array", "array");
        for (Object worker : workers instanceof Object[] ? (Object[]) workers : new Object[0]) {
            Object own = fields.get(worker, "localQueue");
            long taken = fields.number(own, "consumerIndex");
            depth += (int) (fields.number(own, "producerIndex") - taken)
                    + (fields.get(own, "lastScheduledTask") == null ? 0 : 1);
        }
        return depth;
    }
}
