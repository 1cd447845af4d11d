package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.control.Budget;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Lookups;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Has the sockets in which threads stay looked up, a batch at a time, and numbers their peers. */
final class Peers {
    private static final int MOST_PEERS = 1024;

    /** A thread is in a socket's call if one of this many of its innermost frames is. */
    private static final int SOCKET_FRAMES = 12;

    /** Microseconds for look-ups: after a first burst, 0.3% of the time. */
    private final Budget time = new Budget(300_000, 3000);

    /** By address and port, which the trace never gets. */
    private final Map<String, Integer> ordinals = new HashMap<>();

    private Map<Stay, SocketLookup.Call> unasked = new LinkedHashMap<>();
    private Map<Stay, SocketLookup.Call> asked = new LinkedHashMap<>();
    private @Nullable SocketLookup lookup;

    void add(Stay stay, long cpuNanos) {
        StackTraceElement[] frames = stay.stack.elements;
        for (int index = 0; index < Math.min(frames.length, SOCKET_FRAMES) && stay.blocker == null; index++) {
            String type = frames[index].getClassName();
            if (!Frames.isInJdk(type) || frames[index].getMethodName().endsWith("ccept")) {
                return;
            }
            if (type.contains("Socket")) {
                unasked.put(stay, new SocketLookup.Call(stay.thread, cpuNanos));
                return;
            }
        }
    }

    void update(Lookups lookups, Set<Stay> open) {
        unasked.keySet().retainAll(open);
        asked.keySet().retainAll(open);
        if (lookup != null && lookup.done) {
            time.spend((int) Math.min(lookup.nanos / 1000, 100_000));
            for (Map.Entry<Stay, SocketLookup.Call> entry : asked.entrySet()) {
                SocketLookup.Call call = entry.getValue();
                if (call.peer != null && (ordinals.size() < MOST_PEERS || ordinals.containsKey(call.peer))) {
                    ordinals.putIfAbsent(call.peer, ordinals.size() + 1);
                    entry.getKey().waitsForPeer(ordinals.get(call.peer), call);
                }
            }
            lookup = null;
        }
        if (lookup == null && !unasked.isEmpty() && time.available() > 0) {
            asked = unasked;
            unasked = new LinkedHashMap<>();
            lookup = lookups.submit(new SocketLookup(new ArrayList<>(asked.values())));
        }
    }
}
