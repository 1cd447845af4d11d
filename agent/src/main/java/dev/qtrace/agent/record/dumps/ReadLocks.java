package dev.qtrace.agent.record.dumps;

import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.probe.jvm.JdkInternals;
import org.jspecify.annotations.Nullable;

/** A read lock has no owner, but it remembers the first and the last thread that took it. */
final class ReadLocks {

    private ReadLocks() {}

    /** The id of one thread that holds the read lock on which {@code blocker} parks threads; 0 if none is known. */
    static long holder(@Nullable Object blocker) {
        Object first = JdkField.FIRST_READER.of(blocker);
        if (first instanceof Thread) {
            return JdkInternals.id((Thread) first);
        }
        Object last = JdkField.LAST_READER.of(blocker);
        return JdkField.READER_HOLDS.intOf(last) > 0 ? JdkField.READER_ID.longOf(last) : 0;
    }
}
