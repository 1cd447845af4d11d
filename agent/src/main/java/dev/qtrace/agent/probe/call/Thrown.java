package dev.qtrace.agent.probe.call;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.lang.ref.SoftReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The exceptions of one class that one thread has made since the recorder last took them: how many, and the latest.
 *
 * <p>The table has no lock. A race with the recorder, or with another thread for a free slot, loses one exception.
 */
public final class Thrown {
    public static final int SLOTS = 1024;
    public static final AtomicReferenceArray<@Nullable Thrown> TABLE = new AtomicReferenceArray<>(SLOTS);
    private static final int WINDOW = 4;

    /** To keep an exception costs a clock read and a reference. Past this many, only one in {@link #KEPT_IN_A_STORM} is kept. */
    private static final int STORM = 1024;

    private static final int KEPT_IN_A_STORM = 64;

    public final ThreadState thread = new ThreadState(Thread.currentThread(), false, false);
    public final String className;
    public final long start = Tracing.now();
    public long end = start;
    public int count = 1;

    /** A weak reference would not outlast a young collection. This one gives way before the heap runs out. */
    public volatile SoftReference<Throwable> latest;

    private Thrown(Throwable exception) {
        className = exception.getClass().getName();
        latest = new SoftReference<>(exception);
    }

    @Cold
    public static void note(Throwable exception) {
        Thread thread = Thread.currentThread();
        long id = JdkInternals.id(thread);
        String type = exception.getClass().getName();
        for (int step = 0; step < WINDOW; step++) {
            int slot = ((int) id * 0x9E3779B9 + type.hashCode() + step) & (SLOTS - 1);
            Thrown known = TABLE.get(slot);
            if (known == null) {
                // Asked only here, since it is slow to learn that the table does not know a thread.
                if (!ThreadTable.isIgnored(thread) && !ThreadTable.runsVirtualThreads(thread)) {
                    TABLE.set(slot, new Thrown(exception));
                }
                return;
            } else if (known.thread.id == id && known.className.equals(type)) {
                if (++known.count < STORM || known.count % KEPT_IN_A_STORM == 0) {
                    known.latest = new SoftReference<>(exception);
                    known.end = Tracing.now();
                }
                return;
            }
        }
        Tracing.LOST_EXCEPTIONS.incrementAndGet();
    }
}
