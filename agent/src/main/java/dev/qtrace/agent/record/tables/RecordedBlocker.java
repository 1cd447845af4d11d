package dev.qtrace.agent.record.tables;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.output.TraceWriter;
import java.io.IOException;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Something other than a queue that threads wait on, as the trace knows it. */
public final class RecordedBlocker {
    public final int id;
    public final String kind;
    public final String className;
    /** The identity hash: all that a thread dump tells of a monitor. */
    public final int hash;
    /** The stack of the first thread that was seen to wait on it. */
    public final Frames site;
    /** It stands for all the short-lived blockers that are waited on at its site. */
    public final boolean folded;

    // Whoever changes these calls redefine.
    public @Nullable String path;
    public @Nullable String owner;
    public @Nullable String via;
    /** The folded blocker that has taken its place. */
    public @Nullable RecordedBlocker into;

    public long lastSeen;

    /** How often the threads around it have been sampled because it is new. */
    public int closeLooks;

    public final long time = Tracing.now();
    private volatile @Nullable WeakReference<Object> object;
    private int segment = -1;
    private boolean stale;

    public RecordedBlocker(int id, String kind, String className, int hash, Frames site, boolean folded) {
        this.id = id;
        this.kind = kind;
        this.className = className;
        this.hash = hash;
        this.site = site;
        this.folded = folded;
    }

    /** Null until it is known, once it is collected, and for a folded blocker. */
    public @Nullable Object object() {
        WeakReference<Object> known = object;
        return known == null ? null : known.get();
    }

    public void adopt(Object found) {
        if (!folded && object() == null) {
            object = new WeakReference<>(found);
        }
    }

    public void redefine() {
        stale = true;
    }

    public boolean isStale() {
        return stale && segment >= 0;
    }

    public int define(Trace trace) throws IOException {
        TraceWriter out = trace.out;
        if (segment != out.segment() || stale) {
            int successor = into == null ? 0 : into.define(trace);
            int stack = trace.stacks.define(site);
            out.begin("blocker")
                    .put("id", id)
                    .put("kind", kind)
                    .put("class", className)
                    .put("time", time)
                    .optional("stack", stack)
                    .optional("path", path)
                    .optional("owner", owner)
                    .optional("via", via)
                    .optional("folded", folded ? 1 : 0)
                    .optional("into", successor)
                    .end();
            segment = out.segment();
            stale = false;
        }
        return id;
    }
}
