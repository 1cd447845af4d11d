package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.records.Header;
import java.nio.file.Path;
import java.util.List;

/** Stands for a trace that another machine has read, in a comparison that is made here. */
public final class RemoteTrace {
    private RemoteTrace() {}

    /** It has a name and a header, and nothing to read. */
    public static Trace of(Path name, Header header) {
        return new Trace(name, List.of(new Segment(name, 0, header)));
    }
}
