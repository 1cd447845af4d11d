package dev.qtrace.viewer.trace.read;

import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Writes the trace of a service as time passes. Thread 1 fills the queue "orders", and thread 2 empties it. */
public final class RunningService {
    public static final long SECOND = 1_000_000_000;

    private static final long STEP = SECOND / 4;
    private static final String QUEUE = "java.util.concurrent.ArrayBlockingQueue";

    private final Path first;
    private final String run;
    private final String host;
    private final List<String> unwritten = new ArrayList<>();
    private Path file;
    private int segment;
    private long time;

    /** {@code run} is the minute at which it started, and tells one trace from another. */
    public RunningService(Path file, int run, String host) {
        this.first = file;
        this.file = file;
        this.run = String.format(Locale.ROOT, "2026-01-01T00:%02d:00Z", run);
        this.host = host;
        begin();
        line("'type':'site','queue':1,'thread':1,'time':0,'role':'producer','op':'put','stack':2");
        line("'type':'site','queue':1,'thread':2,'time':0,'role':'consumer','op':'take','stack':3");
        write(StandardOpenOption.TRUNCATE_EXISTING);
    }

    public RunningService(Path file) {
        this(file, 0, "web-1");
    }

    private void begin() {
        line(
                "'type':'header','format':1,'traceId':'%s%s','segment':%d,'time':%d,'startedAt':'%s','pid':2147480000,'host':'%s','main':'com.acme.Service'",
                run, host, segment, time, run, host);
        line("'type':'origin','package':'com.acme','source':'service.jar'");
        line("'type':'stack','id':1,'frames':['com.acme.Service.<init>(Service.java:9)']");
        line("'type':'stack','id':2,'frames':['%s.put(A.java:1)','com.acme.Api.accept(Api.java:12)']", QUEUE);
        line("'type':'stack','id':3,'frames':['%s.take(A.java:2)','com.acme.Writer.run(Writer.java:20)']", QUEUE);
        line(
                "'type':'stack','id':4,'frames':['java.lang.Thread.sleep(Native Method)','com.acme.Store.save(Store.java:88)','com.acme.Writer.run(Writer.java:21)']");
        line("'type':'stack','id':5,'frames':['com.acme.Api.parse(Api.java:40)','com.acme.Api.accept(Api.java:11)']");
        line("'type':'thread','id':1,'name':'reader'");
        line("'type':'thread','id':2,'name':'writer'");
        queue(1, "orders");
    }

    public RunningService queue(int id, String variable) {
        return line(
                "'type':'queue','id':%d,'class':'%s','family':'ArrayBlockingQueue','order':'fifo','time':0,'capacity':16,'stack':1,'variable':%s",
                id, QUEUE, new TextNode(variable));
    }

    /** 400 elements a second, and a consumer that mostly waits for them. */
    public RunningService healthy(int seconds) {
        return pass(seconds, () -> {
            interval("'enqueued':100,'dequeued':100,'emptyWaits':80,'emptyNanos':200000000,'depth':0,'maxDepth':2");
            activity(1, "'enqueued':100");
            activity(2, "'dequeued':100,'emptyWaits':80,'emptyNanos':200000000");
            line("'type':'timeInQueue','queue':1,'start':%d,'duration':50000,'weight':100", time);
        });
    }

    public RunningService idle(int seconds) {
        return pass(seconds, () -> {});
    }

    /** 40 elements a second, and a producer that mostly waits for room. */
    public RunningService slow(int seconds) {
        return pass(seconds, () -> {
            interval(
                    "'enqueued':10,'dequeued':10,'fullWaits':10,'fullNanos':240000000,'depth':16,'maxDepth':16,'waitingFull':1");
            activity(1, "'enqueued':10,'fullWaits':10,'fullNanos':240000000");
            activity(2, "'dequeued':10");
            line(
                    "'type':'wait','thread':1,'queue':1,'reason':'full','start':%d,'duration':24000000,'op':'put','wokenBy':2,'stack':2",
                    time);
            line("'type':'timeInQueue','queue':1,'start':%d,'duration':400000000,'weight':10", time);
            line(
                    "'type':'sample','thread':2,'time':%d,'weight':%d,'state':'TIMED_WAITING','stack':4",
                    time + STEP, STEP);
        });
    }

    /** The consumer throws, and the producer waits for room for good. */
    public RunningService consumerDies(int seconds) {
        die(2, 4);
        line("'type':'open','thread':1,'queue':1,'reason':'full','start':%d,'duration':0,'op':'put','stack':2", time);
        return pass(seconds, () -> interval("'fullNanos':250000000,'depth':16,'maxDepth':16,'waitingFull':1"));
    }

    /** The producer throws, and the consumer waits for good. */
    public RunningService producerDies(int seconds) {
        die(1, 5);
        line("'type':'open','thread':2,'queue':1,'reason':'empty','start':%d,'duration':0,'op':'take','stack':3", time);
        return pass(seconds, () -> interval("'emptyNanos':250000000,'depth':0,'maxDepth':0,'waitingEmpty':1"));
    }

    private void die(int thread, int stack) {
        line(
                "'type':'death','thread':%d,'time':%d,'kind':'thread','exception':'java.lang.IllegalStateException','stack':%d",
                thread, time, stack);
    }

    private void interval(String counts) {
        line("'type':'interval','queue':1,'start':%d,'duration':%d," + counts, time, STEP);
    }

    private void activity(int thread, String counts) {
        line("'type':'activity','queue':1,'thread':%d,'start':%d,'duration':%d," + counts, thread, time, STEP);
    }

    private RunningService pass(int seconds, Runnable step) {
        for (long end = time + seconds * SECOND; time < end; ) {
            step.run();
            time += STEP;
            if (time % SECOND == 0) {
                line("'type':'tick','time':%d", time);
            }
        }
        return write(StandardOpenOption.APPEND);
    }

    public RunningService nextSegment() {
        write(StandardOpenOption.APPEND);
        file = first.resolveSibling(first.getFileName().toString().replace(".jsonl", "." + ++segment + ".jsonl"));
        begin();
        return write(StandardOpenOption.TRUNCATE_EXISTING);
    }

    public RunningService exit() {
        return line("'type':'end','time':%d,'reason':'exit'", time).write(StandardOpenOption.APPEND);
    }

    /** The fields of one record, with single quotes for double ones. It is written when time next passes. */
    public RunningService line(String fields, Object... values) {
        unwritten.add("{" + String.format(Locale.ROOT, fields.replace('\'', '"'), values) + "}");
        return this;
    }

    public long time() {
        return time;
    }

    private RunningService write(StandardOpenOption mode) {
        try {
            Files.write(file, unwritten, StandardOpenOption.CREATE, mode);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        unwritten.clear();
        return this;
    }
}
