package dev.qtrace.agent.probe;

import dev.qtrace.agent.probe.blockers.ResourcePool;
import dev.qtrace.agent.probe.control.Faults;
import dev.qtrace.agent.probe.control.Heap;
import dev.qtrace.agent.probe.control.Switch;
import org.jspecify.annotations.Nullable;

/** Called in a resource pool that is no queue. {@code leases} is the collection in which it keeps what it has leased. */
public final class LeaseProbes {
    private LeaseProbes() {}

    /** The thread is about to take the pool's lock. */
    public static void entering(@Nullable Object leases) {
        try {
            if (Switch.isOpen()) {
                ResourcePool.enter(leases);
            }
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
    }

    public static void leasing(@Nullable Object leases, @Nullable Object resource, String className, String method) {
        try {
            if (Switch.isOpen() && leases != null && !Heap.isFull()) {
                ResourcePool.lease(leases, resource, className, method);
            }
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
    }

    public static void returning(@Nullable Object leases, @Nullable Object resource) {
        try {
            if (Switch.isOpen()) {
                ResourcePool.takeBack(leases, resource);
            }
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
    }

    /** A future of the pool's gives the thread its result. */
    public static void receiving(@Nullable Object resource) {
        try {
            if (Switch.isOpen() && !Heap.isFull()) {
                ResourcePool.receive(resource);
            }
        } catch (Throwable fault) {
            Faults.fault = fault;
        }
    }
}
