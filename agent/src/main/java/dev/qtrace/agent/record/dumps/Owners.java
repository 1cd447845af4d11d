package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.jvm.ThreadLists;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JVM's threads by what a waiter knows of them. It serves one dump, and lists threads only when first asked. */
final class Owners {
    private static final int MOST_VIRTUAL = 100_000;

    private @Nullable Map<Long, Thread> platform;
    private @Nullable List<Thread> virtual;
    private @Nullable Map<Integer, Thread> byHash;
    private @Nullable IdentityHashMap<Object, Thread> byCarrierOrLatch;

    Map<Long, Thread> platform() {
        if (platform == null) {
            platform = ThreadLists.byId(ThisJvm.threads());
        }
        return platform;
    }

    List<Thread> virtual() {
        if (virtual == null) {
            virtual = VirtualThreads.live(MOST_VIRTUAL);
        }
        return virtual;
    }

    @Nullable
    Thread withId(long id) {
        Thread found = platform().get(id);
        return found != null ? found : Items.find(virtual(), thread -> JdkInternals.id(thread) == id);
    }

    /** The JVM names the carrier as the owner of a virtual thread's monitor. */
    @Nullable
    Thread ofMonitor(long reportedId) {
        Thread reported = withId(reportedId);
        return reported != null && VirtualThreads.isCarrying(reported) ? virtualBehind(reported) : reported;
    }

    /** The platform thread that is itself the monitor, as in a join. */
    @Nullable
    Thread withHash(int hash) {
        if (byHash == null) {
            byHash = new HashMap<>();
            for (Thread thread : platform().values()) {
                byHash.put(System.identityHashCode(thread), thread);
            }
        }
        return byHash.get(hash);
    }

    /** The virtual thread that runs on a carrier, or whose end a joining thread's park blocker stands for. */
    @Nullable
    Thread virtualBehind(Object carrierOrBlocker) {
        if (byCarrierOrLatch == null) {
            byCarrierOrLatch = new IdentityHashMap<>();
            for (Thread thread : virtual()) {
                byCarrierOrLatch.put(VirtualThreads.carrierOf(thread), thread);
                byCarrierOrLatch.put(VirtualThreads.joinBlockerOf(thread), thread);
            }
        }
        return byCarrierOrLatch.get(carrierOrBlocker);
    }
}
