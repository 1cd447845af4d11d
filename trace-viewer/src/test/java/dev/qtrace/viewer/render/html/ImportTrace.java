package dev.qtrace.viewer.render.html;

/**
 * Twenty seconds of two parsers that feed a database writer through "parsed". From 6 s to 16 s the writer is slow and
 * the parsers wait for room. Beside them: an auditor that dies, a mailer on a queue of its own, and an idle pool.
 */
final class ImportTrace {
    static final long STALL_START_MILLIS = 6_000;
    static final long STALL_END_MILLIS = 16_000;
    static final long END_MILLIS = 20_000;
    private static final long STEP_MILLIS = 500;

    private ImportTrace() {}

    static TraceDraft draft() {
        TraceDraft trace = new TraceDraft()
                .thread(1, "parser-1")
                .thread(2, "parser-2")
                .thread(3, "db-writer")
                .thread(4, "auditor")
                .thread(5, "mailer")
                .thread(6, "cleaner")
                .stack(
                        1,
                        "java.util.concurrent.ArrayBlockingQueue.put(ArrayBlockingQueue.java:370)",
                        "com.acme.Parser.emit(Parser.java:52)")
                .stack(
                        2,
                        "java.util.concurrent.ArrayBlockingQueue.take(ArrayBlockingQueue.java:420)",
                        "com.acme.Writer.run(Writer.java:20)")
                .stack(
                        3,
                        "sun.nio.ch.Net.poll(Native Method)",
                        "com.acme.Store.save(Store.java:88)",
                        "com.acme.Writer.run(Writer.java:21)")
                .stack(4, "com.acme.Audit.check(Audit.java:17)")
                .queue(1, "parsed")
                .queue(2, "mail")
                .queue(3, "cleanups")
                .add("site", "queue=1 thread=1 time=0 role=producer op=put stack=1")
                .add("site", "queue=1 thread=3 time=0 role=consumer op=take stack=2")
                .add("activity", "queue=2 thread=4 start=0 duration=1000ms enqueued=3")
                .add("activity", "queue=2 thread=5 start=0 duration=1000ms dequeued=3")
                .add("interval", "queue=2 start=0 duration=1000ms enqueued=3 dequeued=3 depth=0 maxDepth=1")
                .add("open", "thread=6 queue=3 reason=empty start=0 duration=200ms op=take")
                .add("open", "thread=5 queue=2 reason=empty start=1000ms duration=200ms op=take")
                .add(
                        "death",
                        "thread=4 time=2000ms kind=task exception=java.lang.IllegalStateException message=unsigned stack=4");
        for (long start = 0; start < END_MILLIS; start += STEP_MILLIS) {
            if (start >= STALL_START_MILLIS && start < STALL_END_MILLIS) {
                stalled(trace, start);
            } else {
                flowing(trace, start);
            }
            trace.add("tick", "time=%dms lostStacks=%d".formatted(start + STEP_MILLIS, start == 18_000 ? 7 : 0));
        }
        return trace.add("end", "time=%dms reason=exit".formatted(END_MILLIS));
    }

    private static void stalled(TraceDraft trace, long start) {
        String when = "queue=1 start=%dms duration=500ms ".formatted(start);
        trace.add(
                        "interval",
                        when + "enqueued=2 dequeued=2 depth=4 maxDepth=4 waitingFull=2 fullWaits=2 fullNanos=960ms")
                .add("activity", when + "thread=3 dequeued=2")
                .add("timeInQueue", "queue=1 start=%dms duration=1000ms weight=2".formatted(start))
                .add("sample", "thread=3 time=%dms weight=500ms state=RUNNABLE stack=3".formatted(start + STEP_MILLIS));
        for (int parser = 1; parser <= 2; parser++) {
            trace.add("activity", when + "thread=" + parser + " enqueued=1 fullWaits=1 fullNanos=480ms")
                    .add("wait", when + "thread=" + parser + " reason=full duration=480ms op=put wokenBy=3 stack=1");
        }
    }

    private static void flowing(TraceDraft trace, long start) {
        String when = "queue=1 start=%dms duration=500ms ".formatted(start);
        trace.add("interval", when + "enqueued=20 dequeued=20 depth=0 maxDepth=1 emptyWaits=1 emptyNanos=300ms")
                .add("activity", when + "thread=1 enqueued=10")
                .add("activity", when + "thread=2 enqueued=10")
                .add("activity", when + "thread=3 dequeued=20 emptyWaits=1 emptyNanos=300ms")
                .add("timeInQueue", "queue=1 start=%dms duration=2ms weight=20".formatted(start))
                .add("wait", when + "thread=3 reason=empty duration=300ms op=take wokenBy=1 stack=2");
    }
}
