package dev.qtrace.viewer.dumps.read;

import dev.qtrace.viewer.dumps.DumpedLock;
import dev.qtrace.viewer.dumps.DumpedThread;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What has been read of one thread. What a dialect does not give keeps its first value. */
final class ThreadDraft {
    private static final Pattern STATE = Pattern.compile("\\b(RUNNABLE|BLOCKED|TIMED_WAITING|WAITING)\\b");
    private static final Pattern PARKS = Pattern.compile("park.*|yield0|yieldContinuation");

    final String name;
    final List<Frame> frames = new ArrayList<>();
    final Set<DumpedLock> held = new LinkedHashSet<>();
    String id = "";
    boolean daemon;
    boolean virtual;
    boolean stated;
    boolean inObjectWait;
    long cpuNanos = -1;
    long ageNanos = -1;
    Thread.State state = Thread.State.RUNNABLE;

    @Nullable
    DumpedLock awaited;

    @Nullable
    String owner;

    ThreadDraft(String name) {
        this.name = name;
    }

    /** Takes the state that the text names, if it names one. */
    void stateIn(String text) {
        Matcher word = STATE.matcher(text);
        stated = word.find();
        state = stated ? Thread.State.valueOf(word.group()) : state;
    }

    /** Settles what the dump leaves out or contradicts. There must be a frame. */
    DumpedThread finish(String uniqueId, CallStack stack) {
        Frame top = frames.get(0);
        boolean inWait = top.method().startsWith("java.lang.Object.wait");
        boolean sleeps = top.isJdk() && top.methodName().startsWith("sleep");
        boolean parks = top.isJdk() && PARKS.matcher(top.methodName()).matches();
        if (inObjectWait
                && awaited == null
                && state == Thread.State.RUNNABLE
                && !inWait
                && !top.location().equals("Native Method")) {
            // That is all that older JVMs say of a thread that waits for another to initialize a class.
            awaited = new DumpedLock("a class", DumpedLock.INITIALIZER);
        }
        boolean initializes = awaited != null && awaited.id().equals(DumpedLock.INITIALIZER);
        if (top.method().equals("jdk.internal.vm.Continuation.run")) {
            // A carrier is said to wait for the virtual thread that it runs.
            state = Thread.State.RUNNABLE;
        } else if (state == Thread.State.RUNNABLE && (inWait || sleeps || parks || initializes)) {
            state = sleeps || stack.callsJdk("parkNanos") ? Thread.State.TIMED_WAITING : Thread.State.WAITING;
        }
        // A dump says "locked" of the monitor that Object.wait has given up, and may say no more of it.
        DumpedLock lock = awaited == null && inWait ? held.stream().findFirst().orElse(null) : awaited;
        held.remove(lock);
        boolean waits = state != Thread.State.RUNNABLE;
        return new DumpedThread(
                uniqueId,
                name,
                daemon,
                virtual,
                state,
                cpuNanos,
                ageNanos,
                stack,
                waits ? lock : null,
                waits ? owner : null,
                List.copyOf(held));
    }
}
