package dev.qtrace.programs.tracing;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;

/** A named daemon thread whose failure ends the program. */
final class Actor extends Thread {
    interface Script {
        void play() throws Exception;
    }

    private final Script script;
    private List<StackTraceElement> lastPlace;

    private Actor(String name, Script script) {
        super(name);
        this.script = script;
    }

    static Actor start(String name, Script script) {
        Actor actor = new Actor(name, script);
        actor.setDaemon(true);
        actor.start();
        return actor;
    }

    /** The script for a thread of another kind. */
    static Runnable runnable(Script script) {
        return () -> playOrExit(script);
    }

    static void await(BooleanSupplier state) throws InterruptedException {
        while (!state.getAsBoolean()) {
            Thread.sleep(1);
        }
    }

    /**
     * Returns once the thread is parked or blocked below a frame with this method name. Being blocked in class loading
     * on the way there does not count.
     */
    Actor blockedIn(String method) throws InterruptedException {
        await(() -> isBlockedIn(method));
        return this;
    }

    /**
     * Returns once the thread has been blocked in one place for that long, with the nanoseconds for which it was. On
     * its way to a wait it can block elsewhere for a moment, which does not count.
     */
    long stayBlockedIn(String method, long millis) throws InterruptedException {
        List<StackTraceElement> place;
        long since;
        do {
            place = blockedIn(method).lastPlace;
            since = System.nanoTime();
            Thread.sleep(millis);
        } while (!place.equals(blockedIn(method).lastPlace));
        return System.nanoTime() - since;
    }

    /** Waits for the thread's end, and returns the nanoseconds for which it was seen in a timed park. */
    long watchTimedPark() throws InterruptedException {
        await(() -> getState() == State.TIMED_WAITING || !isAlive());
        long first = System.nanoTime();
        long last = first;
        for (long now = first; getState() == State.TIMED_WAITING; now = System.nanoTime()) {
            last = now;
            join(5);
        }
        join();
        return last - first;
    }

    /** The state and the stack are of one moment, which two calls on the thread would not give. */
    private boolean isBlockedIn(String method) {
        ThreadInfo info = ManagementFactory.getThreadMXBean().getThreadInfo(getId(), Integer.MAX_VALUE);
        if (info == null || info.getThreadState() == State.RUNNABLE) {
            return false;
        }
        boolean inside = false;
        for (StackTraceElement frame : info.getStackTrace()) {
            if (frame.getMethodName().equals("loadClass")
                    || frame.getMethodName().equals("<clinit>")
                    || frame.getClassName().startsWith("sun.instrument.")
                    || frame.getClassName().startsWith("java.lang.invoke.")) {
                return false;
            }
            inside |= frame.getMethodName().equals(method);
        }
        lastPlace = Arrays.asList(info.getStackTrace());
        return inside;
    }

    @Override
    public void run() {
        playOrExit(script);
    }

    private static void playOrExit(Script script) {
        try {
            script.play();
        } catch (Exception | Error e) {
            System.err.println("Failure in " + currentThread().getName());
            e.printStackTrace();
            System.exit(1);
        }
    }
}
