package dev.qtrace.agent.probe.plain;

import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.probe.state.ThreadTable;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Shows the recorder a few of the collections that grow past a multiple of {@link #STEP}.
 *
 * <p>Nearly all of them are temporary. One of those is filled in one go, so its thread reports one size after the other,
 * and only the first is looked at. A lasting one turns up between them with a size that does not follow. Each size has
 * room for a few collections in a tick, so the temporary ones crowd only the smallest. A race costs one report.
 */
public final class Growth {
    public static final int STEP = 16;

    private static final int LANES = 64;

    /** In ints, so that no two lanes share a cache line. */
    private static final int LANE_WIDTH = 16;

    private static final int PER_SIZE = 3;

    /** Sizes of more than this many steps count as one for each power of two. */
    private static final int SMALL_STEPS = 64;

    /** By thread: the size that it last reported in this tick. */
    private static final int[] LAST_SIZE = new int[LANES * LANE_WIDTH];

    private static final @Nullable WeakReference<?>[] REPORTS =
            new WeakReference<?>[(SMALL_STEPS + Integer.SIZE) * PER_SIZE];

    private Growth() {}

    @Cold
    @Guarded
    public static void passing(Object collection, int size) {
        int lane = ((int) JdkInternals.id(Thread.currentThread()) & (LANES - 1)) * LANE_WIDTH;
        int last = LAST_SIZE[lane];
        LAST_SIZE[lane] = size;
        if (size > 0 && (last == 0 || size != last + STEP)) {
            report(collection, size);
        }
    }

    private static void report(Object collection, int size) {
        int group = size < SMALL_STEPS * STEP ? size / STEP : SMALL_STEPS + Integer.numberOfLeadingZeros(size);
        if (REPORTS[(group + 1) * PER_SIZE - 1] != null) {
            return;
        }
        for (int slot = group * PER_SIZE; slot < (group + 1) * PER_SIZE; slot++) {
            WeakReference<?> earlier = REPORTS[slot];
            if (earlier == null && isApplication() && !Heap.isFull()) {
                REPORTS[slot] = new WeakReference<>(collection);
            }
            if (earlier == null || earlier.get() == collection) {
                return;
            }
        }
    }

    /** Moves the tick's reports to the list. */
    public static void collect(List<WeakReference<?>> reported) {
        for (int slot = 0; slot < REPORTS.length; slot++) {
            WeakReference<?> report = REPORTS[slot];
            if (report != null) {
                REPORTS[slot] = null;
                reported.add(report);
            }
        }
        Arrays.fill(LAST_SIZE, 0);
    }

    public static void forget() {
        Arrays.fill(REPORTS, null);
    }

    /** False on the agent's threads and the scheduler's, and inside a traced queue, which may keep its elements so. */
    static boolean isApplication() {
        ThreadState thread = ThreadTable.current();
        return thread == null
                ? !ThreadTable.runsVirtualThreads(Thread.currentThread())
                : !thread.ignored && !thread.current.isActive();
    }
}
