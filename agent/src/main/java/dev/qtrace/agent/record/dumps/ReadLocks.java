package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.Fields;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import org.jspecify.annotations.Nullable;

/** A read lock has no owner, but it remembers the first and the last thread that took it. */
final class ReadLocks {
    private static final String SYNCHRONIZER = "java.util.concurrent.locks.ReentrantReadWriteLock$Sync";

    private ReadLocks() {}

    /** The id of one thread that holds the read lock on which {@code blocker} parks threads; 0 if none is known. */
    static long holder(@Nullable Object blocker) {
        Class<?> type = blocker == null ? null : blocker.getClass().getSuperclass();
        if (type == null || !type.getName().equals(SYNCHRONIZER)) {
            return 0;
        }
        Object first = Fields.follow(blocker, Fields.find(type, "firstReader"));
        if (first instanceof Thread) {
            return JdkInternals.id((Thread) first);
        }
        Object last = Fields.follow(blocker, Fields.find(type, "cachedHoldCounter"));
        if (last == null) {
            return 0;
        }
        long count = Fields.find(last.getClass(), "count");
        long id = Fields.find(last.getClass(), "tid");
        boolean holds = count != Fields.ABSENT && id != Fields.ABSENT && Fields.ACCESS.getInt(last, count) > 0;
        return holds ? Fields.ACCESS.getLong(last, id) : 0;
    }
}
