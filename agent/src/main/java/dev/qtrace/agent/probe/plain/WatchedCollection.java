package dev.qtrace.agent.probe.plain;

import dev.qtrace.agent.probe.catalog.Operations;
import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.Cold;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** A plain collection whose callers are sampled. A race on its fields costs or adds one sample. */
public final class WatchedCollection extends WeakReference<Object> {
    public static final int NONE_WATCHED = Integer.MAX_VALUE;

    private static final WatchedCollection[] NONE = {};
    private static final int REMEMBERED_CALLERS = 128;

    /** A collection that is smaller than this is none of the watched ones. */
    public static int floor = NONE_WATCHED;

    private static volatile WatchedCollection[] watched = NONE;

    /** Pays for the first call of each thread in each role. */
    public final Budget newCallers = new Budget(48, 2);

    /** The roles whose next call is sampled, whoever makes it. */
    public int due;

    private final long[] callers = new long[REMEMBERED_CALLERS];

    public WatchedCollection(Object collection) {
        super(collection);
    }

    public static void watch(WatchedCollection[] collections, int smallestSize) {
        watched = collections;
        floor = collections.length == 0 ? NONE_WATCHED : smallestSize;
    }

    public static void forget() {
        watch(NONE, NONE_WATCHED);
    }

    @Cold
    @Guarded
    public static void used(Object collection, int role, @Nullable Object element) {
        for (WatchedCollection candidate : watched) {
            if (candidate.get() == collection) {
                candidate.sampleIfDue(role, element);
                return;
            }
        }
    }

    private void sampleIfDue(int role, @Nullable Object element) {
        long caller = 2 * JdkInternals.id(Thread.currentThread()) + (role == Operations.INSERTS ? 1 : 0);
        int slot = (int) caller & (REMEMBERED_CALLERS - 1);
        if ((due & role) == 0 && (callers[slot] == caller || !newCallers.take())) {
            return;
        }
        callers[slot] = caller;
        due &= ~role;
        Throwable stack = Growth.isApplication() ? Tracing.stack(Tracing.SITE_STACKS) : null;
        if (stack != null) {
            new PlainCall(this, role, stack, element == null ? null : JdkInternals.taskClass(element)).offer();
        }
    }
}
