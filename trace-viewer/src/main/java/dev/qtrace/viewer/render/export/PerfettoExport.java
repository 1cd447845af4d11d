package dev.qtrace.viewer.render.export;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qtrace.viewer.diagnose.finding.ChainStep;
import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.export.Excerpt.Pause;
import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Death;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Step;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * The Trace Event format's bare array, which Perfetto opens.
 *
 * <p>Slices on a thread must nest, so a wait that overlaps another, as in a group of folded threads, becomes an
 * asynchronous slice. Perfetto orders a flow by the starts of its slices, so an arrow joins two slices of one
 * nanosecond just before the wait's end. Slices that short cannot straddle the edge of another.
 */
public final class PerfettoExport {
    private static final int ARROW_NANOS = 5;
    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .disable(SerializationFeature.FLUSH_AFTER_WRITE_VALUE)
            .build();

    private final Excerpt excerpt;
    private final JsonGenerator out;
    private final long pid;
    private final Map<Long, Track> tracks = new HashMap<>();
    private final Map<TracedQueue, Long> depths = new HashMap<>();
    private long lastId;

    private PerfettoExport(Excerpt excerpt, JsonGenerator out) {
        this.excerpt = excerpt;
        this.out = out;
        this.pid = Math.max(1, excerpt.trace.header().pid());
    }

    public static void write(Excerpt excerpt, TraceDiagnosis diagnosis, Writer writer) throws IOException {
        try (JsonGenerator out = JSON.createGenerator(writer).setPrettyPrinter(new MinimalPrettyPrinter(",\n"))) {
            PerfettoExport export = new PerfettoExport(excerpt, out);
            // The events are written as top-level values, which the printer puts one to a line.
            out.writeRaw('[');
            export.name(
                    "process_name", 0, Objects.toString(excerpt.trace.header().main(), "JVM"));
            diagnosis.findings().forEach(export::write);
            diagnosis.unexplained().forEach(export::writeUnexplained);
            excerpt.read(export::write, export::write, export::writeMoment);
            export.finishCounters();
            out.writeRaw("]\n");
        }
    }

    private void write(Finding finding) {
        String chain = finding.chain().stream().map(ChainStep::words).collect(Collectors.joining("\n"));
        ObjectNode details = JSON.createObjectNode()
                .put("severity", finding.severity().id())
                .put("summary", finding.summary())
                .put("culprit", finding.culprit().method())
                .put("advice", finding.advice())
                .put("chain", chain.isEmpty() ? null : chain);
        asynchronous(finding.title(), "finding", finding.span(), details);
    }

    private void writeUnexplained(ChainStep wait) {
        Span span = excerpt.model.span().last(wait.waitNanos());
        ObjectNode details = JSON.createObjectNode().put("summary", wait.words());
        asynchronous("unexplained wait: " + wait.waitsOn(), "unexplained", span, details);
    }

    private void write(TracedQueue queue, Interval interval) {
        if (interval.depth() >= 0 && !Objects.equals(depths.put(queue, interval.depth()), interval.depth())) {
            counter(queue, Math.min(interval.end(), excerpt.model.span().end()), interval.depth());
        }
    }

    /** Otherwise a queue that is stuck would seem to vanish at its last change. */
    private void finishCounters() {
        for (TracedQueue queue : excerpt.queues.values()) {
            if (queue.depth() >= 0) {
                counter(queue, excerpt.model.span().end(), queue.depth());
            }
        }
    }

    private void counter(TracedQueue queue, long time, long depth) {
        ObjectNode event = event("C", queue.name(), "depth", 0, time);
        event.putObject("args").put(queue.isSemaphore() ? "free permits" : "depth", depth);
        emit(event);
    }

    private void write(Pause pause) {
        String name = pause.reason() + ": " + pause.on().name();
        ObjectNode details = JSON.createObjectNode()
                .put("op", pause.op())
                .put("at", Objects.toString(pause.at(), null))
                .put("wokenBy", excerpt.threadName(pause.wokenBy()))
                .put("holder", excerpt.threadName(pause.holder()))
                .put("open", pause.open() ? Boolean.TRUE : null)
                .removeNulls();
        String category = pause.isInQueue() ? "wait" : "blocked";
        Span span = pause.span();
        Track track = track(pause.thread());
        if (track.take(span)) {
            emit(slice(name, category, track, span.start(), span.duration()).set("args", details));
        } else {
            asynchronous(excerpt.threadName(pause.thread()) + " " + name, category, span, details);
        }
        if (pause.wokenBy() != 0 && pause.wokenBy() != pause.thread() && span.duration() >= ARROW_NANOS) {
            arrow(track(pause.wokenBy()), track, span.end());
        }
    }

    private void arrow(Track waker, Track woken, long end) {
        long id = ++lastId;
        emit(slice("signal", "wake", waker, end - 4, 1));
        emit(event("s", "wake", "wake", waker.id, end - 4).put("id", id));
        emit(slice("resume", "wake", woken, end - 2, 1));
        emit(event("f", "wake", "wake", woken.id, end - 2).put("id", id).put("bp", "e"));
    }

    private void writeMoment(TraceRecord record) {
        if (record instanceof Death death && excerpt.model.selection().contains(death.time())) {
            String name = death.kind().equals("task") ? "task failed" : "thread ended";
            ObjectNode event = instant(name, "death", death.thread(), death.time());
            event.putObject("args")
                    .put("exception", death.exception())
                    .put("message", death.message())
                    .put("cause", death.cause())
                    .removeNulls();
            emit(event);
        } else if (record instanceof Step step && excerpt.model.selection().contains(step.time())) {
            TracedQueue queue = excerpt.queues.get(step.queue());
            if (queue != null) {
                String subject = Objects.toString(step.op(), Objects.toString(step.name(), ""));
                ObjectNode event = instant((step.kind() + " " + subject).strip(), "step", step.thread(), step.time());
                event.putObject("args")
                        .put("queue", queue.name())
                        .put("seq", step.seq())
                        .put("result", step.result())
                        .removeNulls();
                emit(event);
            }
        }
    }

    private Track track(long thread) {
        Track track = tracks.get(thread);
        if (track == null) {
            // Perfetto takes 32-bit thread ids, and the one that equals the pid for the main thread.
            track = new Track((int) (pid % 1_000_000_000) + tracks.size() + 1);
            tracks.put(thread, track);
            name("thread_name", track.id, Objects.toString(excerpt.threadName(thread), "unknown"));
        }
        return track;
    }

    private void name(String kind, int track, String name) {
        ObjectNode event = event("M", kind, "__metadata", track, 0);
        event.putObject("args").put("name", SafeText.of(name));
        emit(event);
    }

    private void asynchronous(String name, String category, Span span, ObjectNode details) {
        long id = ++lastId;
        emit(event("b", name, category, 0, span.start()).set("args", details), id);
        emit(event("e", name, category, 0, span.end()), id);
    }

    private ObjectNode instant(String name, String category, long thread, long time) {
        return event("i", name, category, track(thread).id, time).put("s", "t");
    }

    private ObjectNode slice(String name, String category, Track track, long start, long duration) {
        return event("X", name, category, track.id, start).put("dur", micros(duration));
    }

    private ObjectNode event(String phase, String name, String category, int track, long time) {
        return JSON.createObjectNode()
                .put("ph", phase)
                .put("name", SafeText.of(name))
                .put("cat", category)
                .put("pid", pid)
                .put("tid", track == 0 ? pid : track)
                .put("ts", micros(Math.max(0, time)));
    }

    private static BigDecimal micros(long nanos) {
        return BigDecimal.valueOf(nanos, 3);
    }

    /** A local id keeps the slice within the process. */
    private void emit(ObjectNode event, long localId) {
        event.putObject("id2").put("local", Long.toString(localId));
        emit(event);
    }

    private void emit(JsonNode event) {
        try {
            out.writeTree(event);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
