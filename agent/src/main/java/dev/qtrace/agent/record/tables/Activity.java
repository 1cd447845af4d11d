package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.record.jvm.Frames;
import java.io.IOException;

/** What one thread does from one time to another, where no probe records that: a wait, a sleep or a native call. */
public interface Activity {
    Frames stack();

    /** The thread is still at it in this tick. */
    void extend(long now, boolean finishing) throws IOException;

    void end(long time) throws IOException;
}
