package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.blockers.ResourcePool;
import dev.qtrace.agent.probe.control.Guarded;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import org.jspecify.annotations.Nullable;

/** Called in a resource pool that is no queue. {@code leases} is the collection in which it keeps what it has leased. */
public final class LeaseProbes {
    private LeaseProbes() {}

    /** The thread is about to take the pool's lock. */
    @Guarded
    public static void entering(@Nullable Object leases) {
        if (Switch.isOpen()) {
            ResourcePool.enter(leases);
        }
    }

    @Guarded
    public static void leasing(@Nullable Object leases, @Nullable Object resource, String className, String method) {
        if (Switch.isOpen() && leases != null && !Heap.isFull()) {
            ResourcePool.lease(leases, resource, className, method);
        }
    }

    @Guarded
    public static void returning(@Nullable Object leases, @Nullable Object resource) {
        if (Switch.isOpen()) {
            ResourcePool.takeBack(leases, resource);
        }
    }

    /** A future of the pool's gives the thread its result. */
    @Guarded
    public static void receiving(@Nullable Object resource) {
        if (Switch.isOpen() && !Heap.isFull()) {
            ResourcePool.receive(resource);
        }
    }
}
