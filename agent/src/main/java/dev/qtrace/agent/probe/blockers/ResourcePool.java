package dev.qtrace.agent.probe.blockers;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.Loans;
import dev.qtrace.agent.probe.state.ThreadState;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A resource pool that is no queue, and a sample of its leases. It is known by its collection of leases, held weakly.
 *
 * <p>A thread that returns a resource may lease it again in the same call, on behalf of a waiter. Such a lease has no stack,
 * and is not written, until the waiter receives the resource.
 */
public final class ResourcePool extends WeakReference<Object> {
    private static final AtomicReferenceArray<@Nullable ResourcePool> POOLS = new AtomicReferenceArray<>(256);
    private static final int WINDOW = 8;

    /** By thread id: the pool that it entered last. Threads can share a slot, so a reader checks the thread's stack too. */
    private static final @Nullable ResourcePool[] ENTERED = new ResourcePool[4096];

    public final Loans loans = new Loans();

    /** The class and method that lease. */
    public final String className;

    public final String method;

    /** The id of the thread whose call returns a resource. A race loses the holder of one lease. */
    private long returner;

    private ResourcePool(Object leases, String className, String method) {
        super(leases);
        this.className = className;
        this.method = method;
    }

    public static @Nullable ResourcePool enteredLastBy(Thread thread) {
        return ENTERED[slotOf(thread)];
    }

    public static void enter(@Nullable Object leases) {
        ResourcePool pool = find(leases);
        ENTERED[slotOf(Thread.currentThread())] = pool;
        if (pool != null && pool.returner == JdkInternals.id(Thread.currentThread())) {
            pool.returner = 0;
        }
    }

    public static void lease(Object leases, @Nullable Object resource, String className, String method) {
        ResourcePool pool = find(leases);
        for (int step = 0; pool == null && step < WINDOW; step++) {
            int slot = slotOf(leases, step);
            ResourcePool old = POOLS.get(slot);
            if (old == null || old.get() == null) {
                POOLS.compareAndSet(slot, old, new ResourcePool(leases, className, method));
                pool = find(leases);
            }
        }
        if (pool != null) {
            ENTERED[slotOf(Thread.currentThread())] = pool;
            pool.loans.end(resource, null);
            if (Tracing.LOAN_STACKS.take()) {
                pool.add(resource, pool.returner == JdkInternals.id(Thread.currentThread()) ? null : new Throwable());
            }
        }
    }

    public static void takeBack(@Nullable Object leases, @Nullable Object resource) {
        ResourcePool pool = find(leases);
        if (pool != null) {
            pool.returner = JdkInternals.id(Thread.currentThread());
            pool.loans.end(resource, null);
        }
    }

    public static void receive(@Nullable Object resource) {
        ResourcePool pool = enteredLastBy(Thread.currentThread());
        if (pool != null && pool.loans.end(resource, null) != null) {
            pool.add(resource, new Throwable());
        }
    }

    public static List<ResourcePool> all() {
        List<ResourcePool> all = new ArrayList<>();
        for (int slot = 0; slot < POOLS.length(); slot++) {
            ResourcePool pool = POOLS.get(slot);
            if (pool != null && pool.get() != null) {
                all.add(pool);
            }
        }
        return all;
    }

    public static void forget() {
        Arrays.fill(ENTERED, null);
        for (int slot = 0; slot < POOLS.length(); slot++) {
            POOLS.set(slot, null);
        }
    }

    private void add(@Nullable Object resource, @Nullable Throwable stack) {
        loans.add(new ThreadState(Thread.currentThread(), false, false), resource, stack);
    }

    private static @Nullable ResourcePool find(@Nullable Object leases) {
        for (int step = 0; step < WINDOW && leases != null; step++) {
            ResourcePool pool = POOLS.get(slotOf(leases, step));
            if (pool != null && pool.get() == leases) {
                return pool;
            }
        }
        return null;
    }

    private static int slotOf(Object leases, int step) {
        return (System.identityHashCode(leases) + step) & (POOLS.length() - 1);
    }

    private static int slotOf(Thread thread) {
        return (int) JdkInternals.id(thread) & (ENTERED.length - 1);
    }
}
