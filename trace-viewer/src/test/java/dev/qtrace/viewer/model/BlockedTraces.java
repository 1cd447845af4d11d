package dev.qtrace.viewer.model;

import static dev.qtrace.viewer.model.SmallTrace.PARK;
import static dev.qtrace.viewer.model.SmallTrace.at;

import java.util.List;
import java.util.stream.Stream;

/** Traces of 10 s in which threads wait on something other than a queue. */
public final class BlockedTraces {
    public static final int LOCK = 9;

    private BlockedTraces() {}

    /** One queue that is served in time. */
    public static SmallTrace calm() {
        SmallTrace trace = new SmallTrace(10_000);
        trace.queue("mails").until(10_000, 1, 1);
        return trace;
    }

    /** From 2 s on, web-1 and web-2 wait for the lock in {@code path}, which flusher holds while it sleeps. */
    public static SmallTrace heldLock(String path) {
        List<String> waiting = List.of(
                PARK,
                "java.util.concurrent.locks.ReentrantLock.lock(ReentrantLock.java:1)",
                at("Api.get"),
                SmallTrace.WORKER);
        SmallTrace trace = calm().add(
                        "blocker",
                        "id",
                        LOCK,
                        "kind",
                        "lock",
                        "class",
                        "java.util.concurrent.locks.ReentrantLock$NonfairSync",
                        "time",
                        0,
                        "stack",
                        waiting,
                        "path",
                        path);
        stay(trace, "web-1", 500, 300, "WAITING", waiting, "on", LOCK, "owner", "flusher");
        for (String thread : List.of("web-1", "web-2")) {
            stay(trace, thread, 2_000, 8_000, "WAITING", waiting, "on", LOCK, "owner", "flusher", "open", true);
        }
        return trace.sleeps("flusher", 2_000, 10_000, "Store.flush");
    }

    /** From 2 s on, importer is in one read from the network. */
    public static SmallTrace silentPeer() {
        SmallTrace trace = calm();
        stay(
                trace,
                "importer",
                2_000,
                8_000,
                "RUNNABLE",
                List.of("sun.nio.ch.SocketDispatcher.read0(Native Method)", at("Prices.download"), at("Import.step")),
                "open",
                true);
        return trace;
    }

    /** A semaphore with id 2. Three of its four permits are out, 20 are taken each second, and web-1 once waits. */
    public static SmallTrace limited() {
        SmallTrace trace = calm();
        trace.queue("slots", "class", "java.util.concurrent.Semaphore", "order", "permits", "capacity", 4)
                .until(100, 1, 0)
                .until(10_000, 2, 2)
                .consumer("web-1", 10_000, 198, at("Api.get"))
                .producer("web-1", 10_000, 198, at("Api.get"));
        return trace.add(
                        "wait",
                        "queue",
                        2,
                        "thread",
                        "web-1",
                        "reason",
                        "empty",
                        "start",
                        4_000,
                        "duration",
                        150,
                        "op",
                        "acquire",
                        "stack",
                        List.of(PARK, at("Api.get")))
                .add("activity", "queue", 2, "thread", "web-1", "start", 4_000, "duration", 150, "emptyNanos", 150);
    }

    private static void stay(
            SmallTrace trace,
            String thread,
            long start,
            long duration,
            String state,
            List<String> stack,
            Object... more) {
        Stream<Object> fields =
                Stream.of("thread", thread, "start", start, "duration", duration, "state", state, "stack", stack);
        trace.add("stay", Stream.concat(fields, Stream.of(more)).toArray());
    }
}
