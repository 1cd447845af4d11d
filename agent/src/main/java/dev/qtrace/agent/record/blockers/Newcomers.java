package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.state.ThreadState;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.jvm.ThreadLists;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The threads around a blocker that has only just been seen waited on and released. They get a few close looks at once:
 * in a JVM with many busy threads, the sampler's rounds would seldom come to them.
 */
public final class Newcomers {
    private static final int LOOKS = 25;
    private static final int MOST_AT_ONCE = 4;
    private static final int MOST_WAITERS = 2;
    private static final long PERIOD = 90 * Nanos.MILLISECOND;

    /** The last thread that released each. */
    private final Map<RecordedBlocker, ThreadState> releasers = new RecentMap<>(MOST_AT_ONCE);

    private final Blockers blockers;
    private long lastLook;

    Newcomers(Blockers blockers) {
        this.blockers = blockers;
    }

    void released(RecordedBlocker blocker, ThreadState releaser) {
        if (blocker.closeLooks < LOOKS) {
            releasers.put(blocker, releaser);
        }
    }

    /** Takes them out of {@code moving}, and gives those that are due their weights. */
    public void choose(List<Thread> moving, long now, IdentityHashMap<Thread, Long> weights) {
        List<Thread> around = new ArrayList<>();
        boolean due = now - lastLook >= PERIOD;
        for (RecordedBlocker blocker : new ArrayList<>(releasers.keySet())) {
            if (blocker.into != null || (due && ++blocker.closeLooks > LOOKS)) {
                releasers.remove(blocker);
            } else {
                collect(blocker, moving, around);
            }
        }
        ThreadLists.removeAll(moving, around);
        if (due) {
            for (Thread thread : around) {
                weights.putIfAbsent(thread, Math.min(now - lastLook, 4 * PERIOD));
            }
            lastLook = now;
        }
    }

    private void collect(RecordedBlocker blocker, List<Thread> moving, List<Thread> around) {
        Thread releaser = Objects.requireNonNull(releasers.get(blocker)).get();
        List<Thread> waiters = new ArrayList<>();
        for (Thread thread : moving) {
            if (thread == releaser) {
                around.add(thread);
            } else if (blockers.lastWaitedOn(thread) == blocker) {
                waiters.add(thread);
            }
        }
        // The rounds do not miss a crowd.
        if (waiters.size() <= MOST_WAITERS) {
            around.addAll(waiters);
        }
    }
}
