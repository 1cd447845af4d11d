package dev.qtrace.viewer.render.export;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Span;
import dev.qtrace.viewer.model.stacks.CallStack;
import dev.qtrace.viewer.model.stacks.Frame;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.trace.records.Wait;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The selected intervals and waits of a trace, every one of them, with the names that its model gives. */
public final class Excerpt {

    /** An ended or open wait, cut to the selected time. {@code at} is the application's frame. */
    public record Pause(
            long thread,
            TracedQueue queue,
            Reason reason,
            Span span,
            boolean open,
            @Nullable String op,
            long wokenBy,
            long holder,
            @Nullable Frame at) {}

    private final Trace trace;
    private final Model model;
    private final DoubleConsumer progress;
    private final Map<Integer, TracedQueue> queues = new HashMap<>();

    public Excerpt(Trace trace, Model model, DoubleConsumer progress) {
        this.trace = trace;
        this.model = model;
        this.progress = progress;
        model.queues().forEach(queue -> queues.put(queue.id(), queue));
    }

    /** Reads the trace again. Waits that are open at the end of the selected time come last. */
    void read(BiConsumer<TracedQueue, Interval> intervals, Consumer<Pause> pauses, Consumer<TraceRecord> others) {
        Selection selection = model.selection();
        trace.read(
                record -> {
                    if (record instanceof Wait wait) {
                        TracedQueue queue = queue(wait.queue());
                        if (queue != null && selection.contains(wait.end())) {
                            pauses.accept(new Pause(
                                    wait.thread(),
                                    queue,
                                    wait.reason(),
                                    cut(wait.start(), wait.end()),
                                    false,
                                    wait.op(),
                                    wait.wokenBy(),
                                    wait.holder(),
                                    at(model.stack(wait.stack()))));
                        }
                    } else if (record instanceof Interval interval) {
                        TracedQueue queue = queue(interval.queue());
                        // An interval that only touches the selected time has no part in it.
                        if (queue != null && interval.start() < selection.to() && interval.end() > selection.from()) {
                            intervals.accept(queue, interval);
                        }
                    } else {
                        others.accept(record);
                    }
                },
                progress);
        for (TracedQueue queue : model.queues()) {
            for (Waiting wait : queue.openWaits()) {
                if (wait.span().start() >= selection.to()) {
                    continue;
                }
                pauses.accept(new Pause(
                        wait.thread().id(),
                        queue,
                        wait.reason(),
                        cut(wait.span().start(), wait.span().end()),
                        true,
                        wait.op(),
                        0,
                        wait.holder(),
                        at(wait.stack())));
            }
        }
    }

    Model model() {
        return model;
    }

    Trace trace() {
        return trace;
    }

    /** Null if it is not selected. */
    @Nullable
    TracedQueue queue(int id) {
        return queues.get(id);
    }

    /** Null for id 0, which stands for no thread. */
    @Nullable
    String threadName(long id) {
        return id == 0 ? null : model.thread(id).map(TracedThread::name).orElseGet(() -> "thread " + id);
    }

    private Span cut(long start, long end) {
        return new Span(Math.max(Math.max(0, start), model.selection().from()), end);
    }

    private @Nullable Frame at(CallStack stack) {
        return model.application().innermost(stack).orElse(null);
    }
}
