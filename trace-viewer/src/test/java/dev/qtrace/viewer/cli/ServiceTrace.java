package dev.qtrace.viewer.cli;

import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Writes ten seconds of a small service. Queue N has producer 10N and consumer 10N+1. */
final class ServiceTrace {
    private static final long SECOND = 1_000_000_000;
    private static final int SECONDS = 10;

    private final List<String> lines = new ArrayList<>();
    private int queues;

    ServiceTrace(String host) {
        line(
                "'type':'header','format':1,'traceId':'%s','segment':0,'time':0,'startedAt':'2026-01-01T00:00:00Z','pid':2147480000,'host':'%s','main':'com.acme.Service','detail':'full'",
                host, host);
        line("'type':'origin','package':'com.acme','source':'service.jar'");
        line(
                "'type':'stack','id':1,'frames':['java.lang.Thread.sleep(Native Method)','com.acme.Store.save(Store.java:88)']");
        line(
                "'type':'stack','id':2,'frames':['java.util.concurrent.ArrayBlockingQueue.put(ArrayBlockingQueue.java:370)','com.acme.Api.accept(Api.java:12)']");
    }

    /** 500 elements a second, and a consumer that mostly waits for them. */
    ServiceTrace healthy(String variable, int line) {
        int queue = define(variable, line, 64);
        for (int second = 0; second < SECONDS; second++) {
            line(
                    "'type':'interval','queue':%d,'start':%d,'duration':%d,'enqueued':500,'dequeued':500,'emptyWaits':400,'emptyNanos':800000000,'depth':0,'maxDepth':2",
                    queue, second * SECOND, SECOND);
            line("'type':'timeInQueue','queue':%d,'start':%d,'duration':50000,'weight':500", queue, second * SECOND);
        }
        return this;
    }

    /** A healthy queue of tasks, whose worker is idle for that share of its time. */
    ServiceTrace pool(String variable, int line, int perSecond, long taskMillis, long idlePercent) {
        int queue = define(variable, line, 64);
        for (int second = 0; second < SECONDS; second++) {
            line(
                    "'type':'interval','queue':%d,'start':%d,'duration':%d,'enqueued':%d,'dequeued':%4$d,'emptyWaits':%4$d,'emptyNanos':%5$d,'depth':0,'maxDepth':2",
                    queue, second * SECOND, SECOND, perSecond, idlePercent * SECOND / 100);
            line(
                    "'type':'task','queue':%d,'thread':%d,'start':%d,'duration':%d,'weight':%d",
                    queue, 10 * queue + 1, second * SECOND, taskMillis * 1_000_000, perSecond);
        }
        return this;
    }

    /** Full throughout: 50 elements a second, and a producer that waits 90% of the time. */
    ServiceTrace slow(String variable, int line) {
        int queue = define(variable, line, 16);
        for (int second = 0; second < SECONDS; second++) {
            long start = second * SECOND;
            line(
                    "'type':'interval','queue':%d,'start':%d,'duration':%d,'enqueued':50,'dequeued':50,'fullWaits':50,'fullNanos':900000000,'depth':16,'maxDepth':16,'waitingFull':1",
                    queue, start, SECOND);
            line(
                    "'type':'activity','queue':%d,'thread':%d,'start':%d,'duration':%d,'enqueued':50,'fullWaits':50,'fullNanos':900000000",
                    queue, 10 * queue, start, SECOND);
            line(
                    "'type':'activity','queue':%d,'thread':%d,'start':%d,'duration':%d,'dequeued':50",
                    queue, 10 * queue + 1, start, SECOND);
            line(
                    "'type':'wait','thread':%d,'queue':%d,'reason':'full','start':%d,'duration':18000000,'op':'put','wokenBy':%d,'stack':2",
                    10 * queue, queue, start, 10 * queue + 1);
            line("'type':'timeInQueue','queue':%d,'start':%d,'duration':320000000,'weight':50", queue, start);
            for (int tenth = 1; tenth <= 10; tenth++) {
                line(
                        "'type':'sample','thread':%d,'time':%d,'weight':100000000,'state':'TIMED_WAITING','stack':1",
                        10 * queue + 1, start + tenth * SECOND / 10);
            }
        }
        return this;
    }

    private int define(String variable, int line, int capacity) {
        int queue = ++queues;
        line("'type':'stack','id':%d,'frames':['com.acme.Service.<init>(Service.java:%d)']", 100 + queue, line);
        line(
                "'type':'queue','id':%d,'class':'java.util.concurrent.ArrayBlockingQueue','family':'ArrayBlockingQueue','order':'fifo','time':0,'capacity':%d,'stack':%d,'variable':%s",
                queue, capacity, 100 + queue, new TextNode(variable));
        thread(10 * queue, "reader-" + queue).thread(10 * queue + 1, "writer-" + queue);
        line("'type':'site','queue':%d,'thread':%d,'time':0,'role':'producer','op':'put','stack':2", queue, 10 * queue);
        line("'type':'site','queue':%d,'thread':%d,'time':0,'role':'consumer','op':'take'", queue, 10 * queue + 1);
        return queue;
    }

    ServiceTrace thread(int id, String name) {
        return line("'type':'thread','id':%d,'name':%s", id, new TextNode(name));
    }

    /** The fields of one record, with single quotes for double ones. */
    ServiceTrace line(String fields, Object... values) {
        lines.add("{" + String.format(Locale.ROOT, fields.replace('\'', '"'), values) + "}");
        return this;
    }

    Path writeUnfinished(Path file) throws IOException {
        return Files.write(file, lines);
    }

    Path write(Path file) throws IOException {
        return line("'type':'end','time':%d,'reason':'exit'", SECONDS * SECOND).writeUnfinished(file);
    }
}
