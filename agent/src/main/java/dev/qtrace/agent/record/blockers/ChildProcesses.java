package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.blockers.NewProcess;
import dev.qtrace.agent.probe.control.Items;
import dev.qtrace.agent.probe.jvm.BaseMethods;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.record.jvm.Frames;
import dev.qtrace.agent.record.jvm.Nanos;
import dev.qtrace.agent.record.jvm.ThisJvm;
import dev.qtrace.agent.record.output.Ration;
import dev.qtrace.agent.record.tables.RecordedBlocker;
import dev.qtrace.agent.record.tables.Trace;
import java.io.FileInputStream;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Watches child processes, and writes when one has filled a pipe that the application does not read. */
public final class ChildProcesses {
    private static final int MOST = 256;
    /** A pipe holds 64 KB, less what writes of odd sizes waste. */
    private static final int FULL = 56_000;

    private static final long PERIOD = 250 * Nanos.MILLISECOND;
    /** For this long a full pipe is written at each look, and from then on each second. */
    private static final long FRESH = 6 * Nanos.SECOND;

    private static final int STATISTICS_BYTES = 64;
    private static final String[] STREAMS = {"stdout", "stderr"};
    private static final JdkField[] STREAM_FIELDS = {JdkField.PROCESS_OUTPUT, JdkField.PROCESS_ERRORS};

    private final Trace trace;
    private final Blockers blockers;
    private final List<Child> children = new ArrayList<>();
    private long nextLook;

    public ChildProcesses(Trace trace, Blockers blockers) {
        this.trace = trace;
        this.blockers = blockers;
    }

    public void add(NewProcess started) {
        add(started.process.get(), started.starter, new Frames(BaseMethods.stack(started.stack), Frames.MOST));
    }

    /** A process that was started before the attach has no starter and no stack. */
    public void add(@Nullable Object process, long starter, Frames stack) {
        boolean isNew = !Items.any(children, known -> known.process.get() == process);
        if (isNew && process != null && children.size() < MOST && JdkField.PROCESS_OUTPUT.isIn(process)) {
            children.add(new Child(process, starter, stack));
        }
    }

    public void update(long now) throws IOException {
        if (now < nextLook) {
            return;
        }
        nextLook = now + PERIOD;
        for (Iterator<Child> all = children.iterator(); all.hasNext(); ) {
            Child child = all.next();
            Object process = child.process.get();
            if (process == null || !look(child, process, now)) {
                all.remove();
            }
        }
    }

    /** False once it has no pipe left: the JDK replaces them with buffers when the process exits. */
    private boolean look(Child child, Object process, long now) throws IOException {
        boolean piped = false;
        for (int index = 0; index < STREAMS.length; index++) {
            Object stream = STREAM_FIELDS[index].of(process);
            int unread = unread(JdkField.FILTERED_STREAM.of(stream));
            piped |= unread >= 0 || stream == null;
            if (unread < FULL || unread != child.unread[index] || hasRun(child, process, index)) {
                child.since[index] = now;
            } else if (now - child.since[index] < FRESH || now - child.written >= Nanos.SECOND) {
                write(child, process, index, now);
            }
            child.unread[index] = unread;
        }
        return piped;
    }

    private void write(Child child, Object process, int index, long now) throws IOException {
        RecordedBlocker blocker = blockers.ofState("process", process, child.stack);
        if (blocker != null && trace.out.admits(Ration.DETAIL)) {
            child.written = now;
            trace.begin("unread", blocker)
                    .put("time", now)
                    .put("duration", now - child.since[index])
                    .put("name", STREAMS[index])
                    .put("count", child.unread[index])
                    .optional("thread", trace.threads.define(child.starter))
                    .end();
        }
    }

    /** A pipe that is read slowly is full at every look too, but then the child runs in between. Only Linux tells. */
    private static boolean hasRun(Child child, Object process, int index) {
        String file = "/proc/" + JdkField.PROCESS_ID.intOf(process) + "/schedstat";
        int before = child.statistics[index];
        child.statistics[index] = ThisJvm.read(file, new byte[STATISTICS_BYTES]).hashCode();
        return before != 0 && child.statistics[index] != before;
    }

    /** Asks the kernel, which takes no lock of the stream's. Negative if it is no pipe. */
    private static int unread(@Nullable Object stream) {
        try {
            return stream instanceof FileInputStream ? ((FileInputStream) stream).available() : -1;
        } catch (IOException closed) {
            return -1;
        }
    }

    private static final class Child {
        final WeakReference<Object> process;
        final long starter;
        final Frames stack;
        final int[] unread = new int[STREAMS.length];
        final int[] statistics = new int[STREAMS.length];
        final long[] since = new long[STREAMS.length];
        long written;

        Child(Object process, long starter, Frames stack) {
            this.process = new WeakReference<>(process);
            this.starter = starter;
            this.stack = stack;
        }
    }
}
