package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Something other than a queue that threads wait on, as the trace knows it. */
public final class RecordedBlocker extends RecordedResource {

    public final String kind;

    /** The identity hash: all that a thread dump tells of a monitor. */
    public final int hash;
    /** The stack of the first thread that was seen to wait on it. */
    public final Frames site;
    /** It stands for all the short-lived blockers that are waited on at its site. */
    public final boolean folded;

    /** The folded blocker that has taken its place. Whoever sets it calls redefine. */
    public @Nullable RecordedBlocker into;

    public long lastSeen;

    /** How many open stays are waits on it. */
    public int stays;

    /** How often the threads around it have been sampled because it is new. */
    public int closeLooks;

    private volatile @Nullable WeakReference<Object> object;

    public RecordedBlocker(int id, String kind, String className, int hash, Frames site, boolean folded) {
        super("blocker", id, className, Tracing.now());
        this.kind = kind;

        this.hash = hash;
        this.site = site;
        this.folded = folded;
    }

    /** Null until it is known, once it is collected, and for a folded blocker. */
    public @Nullable Object object() {
        WeakReference<Object> known = object;
        return known == null ? null : known.get();
    }

    /** Itself, or the folded blocker that has taken its place. */
    public RecordedBlocker current() {
        return into != null ? into : this;
    }

    public void adopt(Object found) {
        if (!folded && object() == null) {
            object = new WeakReference<>(found);
        }
    }

    @Override
    TraceWriter describe(Trace trace) throws IOException {
        return trace.out
                .put("kind", kind)
                .optional("stack", trace.stacks.define(site))
                .optional("folded", folded ? 1 : 0)
                .optional("into", into == null ? 0 : into.define(trace));
    }
}
