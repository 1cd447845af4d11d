package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.Release;
import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.record.dumps.BlockerKinds;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.RecentMap;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.RecordedThread;
import dev.qtrace.agent.record.tables.Trace;
import java.io.IOException;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes who releases each blocker. A release that comes before anyone is seen waiting is kept for a while. */
public final class Releases {
    private static final int MOST_EARLY = 256;
    private static final long BRISK = 400 * Nanos.MILLISECOND;
    private static final long SLOWEST = 5 * Nanos.SECOND;

    private final Trace trace;
    private final Blockers blockers;
    /** By blocker and thread, oldest first. */
    private final Map<String, Early> early = new RecentMap<>(MOST_EARLY);

    private int knownBlockers;
    private long nextSampling;

    public Releases(Trace trace, Blockers blockers) {

        this.trace = trace;
        this.blockers = blockers;
    }

    public void add(Release release) throws IOException {
        Early kept = new Early(release);
        if (!write(kept)) {
            early.put(Blockers.identity("", release.className, release.hash) + " " + release.thread.id, kept);
        }
    }

    public void update(long now) throws IOException {
        if (now >= nextSampling) {
            nextSampling = now + Math.max(BRISK, Math.min((now - blockers.lastNew()) / 10, SLOWEST));
            Release.sampleAgain();
        }
        if (trace.blockers.size() != knownBlockers) {
            knownBlockers = trace.blockers.size();
            for (Iterator<Early> all = early.values().iterator(); all.hasNext(); ) {
                if (write(all.next())) {
                    all.remove();
                }
            }
        }
    }

    /** False if its blocker is not known. */
    private boolean write(Early kept) throws IOException {
        Release release = kept.event;
        RecordedBlocker blocker = blockers.released(release.className, release.hash, release.waiter);
        if (blocker == null) {
            return false;
        }
        blockers.newcomers.released(blocker, release.thread);
        Object object = release.blocker.get();
        if (object != null) {
            blocker.adopt(object);
        }
        if (trace.out.admits(Ration.DETAIL)) {
            RecordedThread thread = trace.threads.of(release.thread, true);
            thread.usedQueue = true;
            trace.begin("release", blocker)
                    .put("thread", thread.define(trace.out))
                    .put("time", release.time)
                    .optional("stack", trace.stacks.define(kept.stack))
                    .end();
        } else {
            Tracing.LOST_EVENTS.incrementAndGet();
        }
        return true;
    }

    /** The thread at a pipe's other end, which the pipe remembers. Null if the blocker is no pipe, or is not known. */
    public static @Nullable Thread otherEnd(@Nullable RecordedBlocker blocker, Thread waiter) {
        Object pipe = blocker == null || !blocker.kind.equals(BlockerKinds.PIPE) ? null : blocker.object();
        boolean ofText = JdkField.TEXT_READER.isIn(pipe);
        Object reader = (ofText ? JdkField.TEXT_READER : JdkField.STREAM_READER).of(pipe);
        return (Thread) (reader != waiter ? reader : (ofText ? JdkField.TEXT_WRITER : JdkField.STREAM_WRITER).of(pipe));
    }

    /** A release with its frames, since an exception's stack keeps classes alive. */
    private static final class Early {
        final Release event;
        final @Nullable Frames stack;

        Early(Release event) {
            this.event = event;
            stack = Frames.of(event.stack);
            event.stack = null;
        }
    }
}
