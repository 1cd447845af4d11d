package dev.qtrace.benchmarks.watch;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/**
 * Writes hours of an imaginary service in segments, as the agent would. Each second a thread, a stack and a queue come
 * and go, so a reader that never forgets runs out of memory. Once an hour the consumer is slow for three minutes.
 */
final class DayOfTrace {
    private static final long SECOND = 1_000_000_000;
    private static final long INTERVAL = SECOND / 10;
    private static final int HOUR = 3600;
    private static final int STALL_FROM = 1800;
    private static final int STALL_TO = STALL_FROM + 180;
    private static final long SEGMENT_BYTES = 32 << 20;
    private static final int QUEUES = 4;
    private static final int FIRST_PASSING_ID = 100;
    private static final String QUEUE = "java.util.concurrent.ArrayBlockingQueue";

    private final Path folder;
    private final SplittableRandom random = new SplittableRandom(1);
    private Writer out = Writer.nullWriter();
    private int segment = -1;
    private long segmentBytes = SEGMENT_BYTES;
    private long bytes;

    private DayOfTrace(Path folder) {
        this.folder = folder;
    }

    /** Returns the bytes written. */
    static long write(Path folder, int hours) throws IOException {
        DayOfTrace day = new DayOfTrace(folder);
        try {
            for (int second = 0; second < hours * HOUR; second++) {
                day.second(second);
            }
        } finally {
            day.out.close();
        }
        return day.bytes;
    }

    private void second(int second) throws IOException {
        long start = second * SECOND;
        if (segmentBytes >= SEGMENT_BYTES) {
            beginSegment(start);
        }
        passerBy(FIRST_PASSING_ID + second, start);
        for (long time = start; time < start + SECOND; time += INTERVAL) {
            for (int queue = 1; queue <= QUEUES; queue++) {
                if (queue == 1 && second % HOUR >= STALL_FROM && second % HOUR < STALL_TO) {
                    stalled(time);
                } else {
                    healthy(queue, time);
                }
            }
        }
        line("'type':'tick','time':" + (start + SECOND));
    }

    private void beginSegment(long time) throws IOException {
        out.close();
        segment++;
        segmentBytes = 0;
        out = Files.newBufferedWriter(folder.resolve(segment == 0 ? "day.jsonl" : "day." + segment + ".jsonl"));
        line("'type':'header','format':1,'traceId':'day','segment':" + segment + ",'time':" + time
                + ",'startedAt':'2026-01-01T00:00:00Z','pid':2147480000,'main':'com.acme.Service'");
        line("'type':'origin','package':'com.acme','source':'service.jar'");
        stack(1, "com.acme.Service.<init>(Service.java:9)");
        stack(2, QUEUE + ".put(ArrayBlockingQueue.java:370)','com.acme.Api.accept(Api.java:12)");
        stack(3, QUEUE + ".take(ArrayBlockingQueue.java:420)','com.acme.Stage.run(Stage.java:58)");
        stack(4, "sun.nio.ch.Net.poll(Native Method)','com.acme.Store.save(Store.java:88)");
        for (int queue = 1; queue <= QUEUES; queue++) {
            queue(queue, "stage" + queue, 0);
            line("'type':'thread','id':" + producer(queue) + ",'name':'reader-" + queue + "'");
            line("'type':'thread','id':" + consumer(queue) + ",'name':'writer-" + queue + "'");
            site(queue, producer(queue), time, "'role':'producer','op':'put','stack':2");
            site(queue, consumer(queue), time, "'role':'consumer','op':'take','stack':3");
        }
    }

    private void passerBy(int id, long time) throws IOException {
        stack(id, "com.acme.Rules.rule" + id + "(Rules.java:" + random.nextInt(1, 900) + ")");
        queue(id, "reply", time);
        line("'type':'thread','id':" + id + ",'name':'request-" + id + "'");
        site(id, id, time, "'role':'producer','op':'put','stack':" + id);
        line("'type':'interval','queue':" + id + during(time, INTERVAL) + ",'enqueued':1,'dequeued':1,'depth':0");
        line("'type':'death','thread':" + id + ",'time':" + (time + INTERVAL) + ",'kind':'thread'");
    }

    private void healthy(int queue, long time) throws IOException {
        int moved = random.nextInt(100, 150);
        String waits = ",'emptyWaits':" + moved / 2 + ",'emptyNanos':" + random.nextLong(INTERVAL / 2, INTERVAL);
        line("'type':'interval','queue':" + queue + during(time, INTERVAL) + ",'enqueued':" + moved + ",'dequeued':"
                + moved + waits + ",'depth':0,'maxDepth':" + random.nextInt(1, 9));
        for (long from = time; from < time + INTERVAL; from += INTERVAL / 2) {
            line("'type':'wait','thread':" + consumer(queue) + ",'queue':" + queue + ",'reason':'empty'"
                    + during(from, random.nextLong(INTERVAL / 4)) + ",'op':'take','stack':3");
        }
        line("'type':'timeInQueue','queue':" + queue + during(time, random.nextLong(900_000)) + ",'weight':" + moved);
        if (time % (5 * INTERVAL) == 0) {
            activity(queue, producer(queue), time, ",'enqueued':" + 5 * moved);
            activity(queue, consumer(queue), time, ",'dequeued':" + 5 * moved + waits);
        }
    }

    private void stalled(long time) throws IOException {
        String waits = ",'fullWaits':1,'fullNanos':" + INTERVAL * 96 / 100;
        line("'type':'interval','queue':1" + during(time, INTERVAL) + ",'enqueued':1,'dequeued':1" + waits
                + ",'depth':256,'maxDepth':256,'waitingFull':1");
        line("'type':'wait','thread':" + producer(1) + ",'queue':1,'reason':'full'" + during(time, INTERVAL * 96 / 100)
                + ",'op':'put','stack':2");
        activity(1, producer(1), time, ",'enqueued':1" + waits);
        activity(1, consumer(1), time, ",'dequeued':1");
        line("'type':'sample','thread':" + consumer(1) + ",'time':" + (time + INTERVAL) + ",'weight':" + INTERVAL
                + ",'state':'RUNNABLE','stack':4,'cpu':0");
    }

    private void queue(int id, String variable, long time) throws IOException {
        line("'type':'queue','id':" + id + ",'class':'" + QUEUE + "','family':'ArrayBlockingQueue','order':'fifo',"
                + "'time':" + time + ",'capacity':256,'stack':1,'variable':'" + variable + "'");
    }

    private void stack(int id, String innermost) throws IOException {
        StringBuilder frames = new StringBuilder(innermost);
        for (int layer = 0; layer < 24; layer++) {
            frames.append("','com.acme.Layer").append(layer).append(".handle(Layer.java:70)");
        }
        line("'type':'stack','id':" + id + ",'frames':['" + frames + "']");
    }

    private void site(int queue, int thread, long time, String call) throws IOException {
        line("'type':'site','queue':" + queue + ",'thread':" + thread + ",'time':" + time + "," + call);
    }

    private void activity(int queue, int thread, long time, String counts) throws IOException {
        line("'type':'activity','queue':" + queue + ",'thread':" + thread + during(time, INTERVAL) + counts);
    }

    private static String during(long start, long duration) {
        return ",'start':" + start + ",'duration':" + duration;
    }

    private static int producer(int queue) {
        return 10 * queue;
    }

    private static int consumer(int queue) {
        return 10 * queue + 1;
    }

    /** The fields of one record, with single quotes for double ones. */
    private void line(String fields) throws IOException {
        String line = "{" + fields.replace('\'', '"') + "}\n";
        out.write(line);
        segmentBytes += line.length();
        bytes += line.length();
    }
}
