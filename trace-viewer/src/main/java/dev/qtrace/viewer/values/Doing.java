package dev.qtrace.viewer.values;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a sampled thread was doing. */
public enum Doing {
    CPU("on the CPU"),
    NETWORK("in network I/O"),
    FILE("in file I/O"),
    NATIVE("in native code"),
    SLEEP("sleeping"),
    /** A coroutine waits for something other than time or a channel, and holds no thread. */
    SUSPENDED("suspended"),
    /** It makes one exception again and again, and completes nothing. */
    RETRYING("throwing"),
    LOCK("waiting for a lock"),
    FUTURE("waiting for a future"),
    JOIN("waiting for a thread to end"),
    LATCH("waiting at a latch or barrier"),
    QUEUE("waiting on a queue"),
    CARRIER("waiting for a carrier"),
    SIGNAL("waiting for a signal");

    /** The class of the frame that the agent puts on top of a suspended coroutine's stack. */
    private static final String COROUTINE = "kotlinx.coroutines.Coroutine";

    private static final Pattern NETWORK_CLASS =
            Pattern.compile("^(java\\.net\\.|sun\\.net\\.|sun\\.security\\.ssl\\.|sun\\.nio\\.ch\\.(?!File|UnixFile))");
    private static final Pattern FILE_CLASS =
            Pattern.compile("^(sun\\.nio\\.fs\\.|sun\\.nio\\.ch\\.(Unix)?File|java\\.io\\.\\w*File)");
    private static final Pattern SELECT_CALL = Pattern.compile("epollWait|keventWait|ioUringEnter");
    private static final Pattern FUTURE_CLASS = Pattern.compile("Future|ForkJoinTask");
    private static final Pattern FUTURE_METHOD = Pattern.compile("get|join|await|sync|[a-z]+Get|invoke(All|Any)");
    private static final Pattern LATCH_CLASS = Pattern.compile("\\.(CountDownLatch|CyclicBarrier|Phaser)$");
    private static final Pattern LOCK_CLASS = Pattern.compile("\\.(Reentrant\\w*Lock|StampedLock|Semaphore)");

    /** A blocking call is recognised within this many frames of the top. Deeper ones are only its callers. */
    private static final int BLOCKING_FRAMES = 12;

    private final String words;

    Doing(String words) {
        this.words = words;
    }

    public String words() {
        return words;
    }

    /** Whether only another thread can end it. */
    public boolean needsAnotherThread() {
        return switch (this) {
            case LOCK, FUTURE, JOIN, LATCH, QUEUE, CARRIER, SIGNAL -> true;
            case CPU, NETWORK, FILE, NATIVE, SLEEP, SUSPENDED, RETRYING -> false;
        };
    }

    /**
     * What a thread does, outside any traced queue.
     *
     * @param waitsOn the kind of blocker that it waits on; empty if none is known
     * @param cpu its share of one core; negative if unknown
     */
    public static Doing of(String state, CallStack stack, String waitsOn, double cpu) {
        List<Frame> top = stack.frames()
                .subList(0, Math.min(BLOCKING_FRAMES, stack.frames().size()));
        if (!top.isEmpty() && top.get(0).className().equals(COROUTINE)) {
            return top.get(0).methodName().equals("delay") ? SLEEP : SUSPENDED;
        }
        if (state.equals("RUNNABLE") && waitsOn.isEmpty()) {
            return running(top, cpu);
        }
        if (state.equals("BLOCKED")) {
            return LOCK;
        }
        return switch (waitsOn) {
            case "monitor", "lock", "initializer" -> LOCK;
            case "carrier" -> CARRIER;
            case "future" -> FUTURE;
            case "latch", "barrier" -> LATCH;
            case "join" -> JOIN;
            default -> parked(top.stream().takeWhile(Frame::isJdk).toList(), waitsOn);
        };
    }

    private static Doing running(List<Frame> top, double cpu) {
        if (top.isEmpty() || !top.get(0).location().equals("Native Method")) {
            return CPU;
        }
        Frame innermost = top.get(0);
        if (isSleep(innermost)) {
            return SLEEP;
        }
        // A socket is written through the native method of a file.
        Stream<String> classes = top.stream().limit(2).map(Frame::className);
        if (NETWORK_CLASS.matcher(innermost.className()).find()
                || classes.anyMatch("sun.nio.ch.SocketDispatcher"::equals)
                || isNativeSelect(innermost)) {
            return NETWORK;
        }
        if (FILE_CLASS.matcher(innermost.className()).find()) {
            return FILE;
        }
        return innermost.isJdk() || cpu >= 0.5 ? CPU : NATIVE;
    }

    private static Doing parked(List<Frame> top, String waitsOn) {
        for (Frame frame : top) {
            String className = frame.className();
            if (isSleep(frame)) {
                return SLEEP;
            } else if (NETWORK_CLASS.matcher(className).find()) {
                return NETWORK;
            } else if (LATCH_CLASS.matcher(className).find()) {
                return LATCH;
            } else if (LOCK_CLASS.matcher(className).find()) {
                return LOCK;
            } else if (FUTURE_CLASS.matcher(className).find()
                    && FUTURE_METHOD.matcher(frame.methodName()).matches()) {
                return FUTURE;
            } else if (frame.method().equals("java.lang.Thread.join")) {
                return JOIN;
            }
        }
        boolean nap = waitsOn.isEmpty()
                && top.stream().anyMatch(frame -> frame.methodName().equals("parkNanos"));
        return nap ? SLEEP : SIGNAL;
    }

    private static boolean isSleep(Frame frame) {
        return frame.className().startsWith("java.lang.") && frame.methodName().startsWith("sleep");
    }

    /** Whether a library makes the system call of a selector itself, as Netty's native transports do. */
    public static boolean isNativeSelect(Frame frame) {
        return frame.location().equals("Native Method")
                && SELECT_CALL.matcher(frame.methodName()).lookingAt();
    }
}
