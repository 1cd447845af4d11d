package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.jvm.JdkInternals;
import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.record.dumps.VirtualThreads;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.tables.Lease;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** While virtual threads wait for a carrier, writes a lease for each that is on the same carrier at two looks in a row. */
final class HeldCarriers {
    private static final long PERIOD = 250 * Nanos.MILLISECOND;

    /** A look takes about 50 ns for each virtual thread. */
    private static final int MOST_THREADS = 50_000;

    /** By the ids of the virtual thread and its carrier. */
    private Map<List<Long>, Lease> mounted = new HashMap<>();

    private long nextLook;

    /** {@code carriers} is null while nobody waits for one. Returns the holders, if it has looked. */
    List<Thread> update(Trace trace, @Nullable RecordedBlocker carriers, long now) throws IOException {
        List<Thread> holders = new ArrayList<>();
        if (now < nextLook || (carriers == null && mounted.isEmpty())) {
            return holders;
        }
        nextLook = now + PERIOD;
        Map<List<Long>, Lease> earlier = mounted;
        mounted = new HashMap<>();
        for (Thread thread : VirtualThreads.live(carriers == null ? 0 : MOST_THREADS)) {
            Thread carrier = VirtualThreads.carrierOf(thread);
            if (carrier != null && carriers != null) {
                List<Long> key = Arrays.asList(JdkInternals.id(thread), JdkInternals.id(carrier));
                Lease lease = earlier.remove(key);
                mounted.put(key, lease != null ? lease : new Lease(new ThreadState(thread, false, false), now, null));
                if (lease != null) {
                    lease.extend(trace, carriers, now);
                    holders.add(thread);
                }
            }
        }
        for (Lease lease : earlier.values()) {
            lease.end(trace, now);
        }
        return holders;
    }
}
