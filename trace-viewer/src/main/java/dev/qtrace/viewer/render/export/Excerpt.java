package dev.qtrace.viewer.render.export;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Stay;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** The selected intervals and waits of a trace, every one of them, with the names that its model gives. */
public final class Excerpt {

    /** An ended or open wait, cut to the selected time. {@code reason} is a blocker's kind, and {@code at} the application's frame. */
    public record Pause(
            long thread,
            Blocker on,
            String reason,
            Span span,
            boolean open,
            @Nullable String op,
            long wokenBy,
            long holder,
            @Nullable Frame at) {
        boolean isInQueue() {
            return on.kind().equals("queue");
        }
    }

    final Trace trace;
    final Model model;
    private final DoubleConsumer progress;
    /** The selected queues and semaphores, by id. */
    final Map<Integer, TracedQueue> queues = new TreeMap<>();

    private final Set<Blocker> blockers;

    public Excerpt(Trace trace, Model model, DoubleConsumer progress) {
        this.trace = trace;
        this.model = model;
        this.progress = progress;
        model.allQueues().stream().filter(model::isSelected).forEach(queue -> queues.put(queue.id(), queue));
        blockers = Set.copyOf(model.blockers());
    }

    /** Reads the trace again. Waits that are open at the end of the selected time come last. */
    void read(BiConsumer<TracedQueue, Interval> intervals, Consumer<Pause> pauses, Consumer<TraceRecord> others) {
        Selection selection = model.selection();
        Consumer<TraceRecord> records = record -> {
            if (record instanceof Wait wait && !wait.open()) {
                TracedQueue queue = queues.get(wait.queue());
                if (queue != null && selection.contains(wait.end())) {
                    pauses.accept(inQueue(queue, wait));
                }
            } else if (record instanceof Stay stay) {
                Blocker on = model.blocker(stay.on()).filter(blockers::contains).orElse(null);
                if (on != null && !stay.open() && selection.contains(stay.end())) {
                    pauses.accept(
                            blocked(stay.thread(), on, stay.span(), false, stay.owner(), model.stack(stay.stack())));
                }
            } else if (record instanceof Interval interval) {
                TracedQueue queue = queues.get(interval.queue());
                // An interval that only touches the selected time has no part in it.
                if (queue != null && interval.start() < selection.to() && interval.end() > selection.from()) {
                    intervals.accept(queue, interval);
                }
            } else {
                others.accept(record);
            }
        };
        trace.read(records, progress);
        for (TracedQueue queue : queues.values()) {
            for (Waiting wait : queue.openWaits()) {
                if (wait.span().start() < selection.to()) {
                    pauses.accept(inQueue(queue, wait.record()));
                }
            }
        }
        model.threads().stream()
                .flatMap(thread -> thread.stays(model.span()).stream())
                .filter(Standing::open)
                .forEach(stay -> pause(stay).ifPresent(pauses));
    }

    private Optional<Pause> pause(Standing open) {
        Sighting where = open.where();
        long owner = where.owner() == null ? 0 : where.owner().id();
        return Optional.ofNullable(where.blockedOn())
                .filter(blockers::contains)
                .map(on -> blocked(where.thread().id(), on, open.span(), true, owner, where.stack()));
    }

    private Pause blocked(long thread, Blocker on, Span span, boolean open, long owner, CallStack stack) {
        return new Pause(thread, on, on.kind(), cut(span), open, null, 0, owner, at(stack));
    }

    private Pause inQueue(TracedQueue queue, Wait wait) {
        String reason = queue.isSemaphore() ? queue.kind() : wait.reason().word();
        Frame at = at(model.stack(wait.stack()));
        Span span = cut(wait.span());
        return new Pause(wait.thread(), queue, reason, span, wait.open(), wait.op(), wait.wokenBy(), wait.holder(), at);
    }

    /** Null for id 0, which stands for no thread. */
    @Nullable
    String threadName(long id) {
        return id == 0 ? null : model.thread(id).map(TracedThread::name).orElseGet(() -> "thread " + id);
    }

    /** Whether the thread uses a selected queue, if some are selected. */
    boolean includesThread(long id) {
        return model.selection().queues().isEmpty()
                || model.thread(id).stream()
                        .flatMap(thread -> thread.uses().stream())
                        .anyMatch(use -> queues.containsKey(use.queue().id()));
    }

    /** The application's line that made the queue or had a library make it, as {@code com.acme.Orders.<init>:42}. */
    @Nullable
    String siteOf(TracedQueue queue) {
        Frame own = at(queue.creation());
        return own == null || own.line() == 0 ? queue.createdAt() : own.method() + ":" + own.line();
    }

    private Span cut(Span span) {
        return new Span(Math.max(Math.max(0, span.start()), model.selection().from()), span.end());
    }

    private @Nullable Frame at(CallStack stack) {
        return model.application().innermost(stack).orElse(null);
    }
}
