package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.series.Series;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.trace.records.Cas;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One queue, with the threads that use it. */
public final class TracedQueue extends Blocker {
    private static final int MAX_CAS_SITES = 64;

    private final Series series;
    private final Histogram timeInQueue = new Histogram();
    private final Map<TracedThread, QueueUse> uses = new LinkedHashMap<>();
    private final Map<Reason, Thinned<Waiting>> waits = new EnumMap<>(Reason.class);
    private final Map<String, Cas> casSites = new LinkedHashMap<>();

    private final Histogram taskLatency = new Histogram();
    private final Thinned<Task> tasks;
    private final DetailLimit detail;
    private QueueDefinition definition;
    private CallStack creation = CallStack.UNKNOWN;
    private Totals totals = Totals.NONE;
    private Span life = new Span(0, 0);

    private @Nullable TracedQueue within;

    public TracedQueue(QueueDefinition definition, DetailLimit slices, DetailLimit detail) {
        super(detail);
        this.definition = definition;
        this.series = new Series(slices);

        this.tasks = Thinned.longest(detail, Task::end, Task::latency);
        this.detail = detail;
    }

    public void define(QueueDefinition newer, CallStack stack) {
        definition = newer;
        creation = stack;
    }

    public void add(QueueUse use) {
        uses.put(use.thread(), use);
    }

    public void add(Waiting wait) {
        waits.computeIfAbsent(wait.reason(), unused -> Thinned.longest(detail, Waiting::span))
                .add(wait);
    }

    public void add(Task task) {
        taskLatency.add(task.latency(), task.weight());
        tasks.add(task);
    }

    public void add(Cas cas) {
        if (casSites.size() < MAX_CAS_SITES || casSites.containsKey(cas.site())) {
            casSites.merge(cas.site(), cas, Cas::plus);
        }
    }

    public void close(Span whole, @Nullable TracedQueue outer) {
        within = outer;
        closeLoans(whole.end());
        series.close(whole);
        long first = series.slices().isEmpty()
                ? definition.time()
                : Math.min(definition.time(), series.slices().get(0).span().start());
        life = new Span(Math.max(whole.start(), Math.min(first, whole.end())), whole.end());
        totals = series.slices().stream().map(Slice::totals).reduce(Totals.NONE, Totals::plus);
    }

    @Override
    public int id() {
        return definition.id();
    }

    @Override
    public String kind() {
        return isSemaphore() ? "semaphore" : "queue";
    }

    /** A semaphore is traced as a queue of its permits, and shown as a blocker. */
    public boolean isSemaphore() {
        return definition.order().equals("permits");
    }

    @Override
    public long waitNanos() {
        return Stream.of(Reason.values()).mapToLong(totals::waitNanos).sum();
    }

    @Override
    public long waitNanosIn(Span span) {
        return Stream.of(Reason.values())
                .mapToLong(series.totals(span)::waitNanos)
                .sum();
    }

    public QueueDefinition definition() {
        return definition;
    }

    @Override
    public String className() {
        return definition.className();
    }

    /** Negative if unbounded or unknown; 0 for a hand-off queue. */
    public long capacity() {
        return definition.capacity();
    }

    /** The stack that made it, from the first frame outside the queue's own constructors. */
    public CallStack creation() {
        List<Frame> frames = creation.frames();
        int own = 0;
        for (int index = 0;
                index < frames.size() && frames.get(index).methodName().equals("<init>");
                index++) {
            own = frames.get(index).className().equals(className()) ? index + 1 : own;
        }
        return new CallStack(frames.subList(own, frames.size()));
    }

    /** The first frame outside the JDK and the queue itself. */
    public Optional<Frame> creator() {
        return creation()
                .innermost(frame -> !frame.isJdk() && !frame.className().equals(className()));
    }

    /** {@code com.acme.Orders.<init>:42}; null if unknown. */
    public @Nullable String createdAt() {
        return creator()
                .map(frame -> frame.method() + (frame.line() == 0 ? "" : ":" + frame.line()))
                .orElse(null);
    }

    /** The queue that is built on this one. */
    public Optional<TracedQueue> within() {
        return Optional.ofNullable(within);
    }

    /** From when it was made or first seen to the end of the trace, within the selected time. */
    public Span life() {
        return life;
    }

    public Totals totals() {
        return totals;
    }

    public Series series() {
        return series;
    }

    /** The depth at the end; negative if unknown. */
    public long depth() {
        List<Slice> slices = series.slices();
        return slices.isEmpty()
                ? TraceRecord.UNKNOWN
                : slices.get(slices.size() - 1).depth();
    }

    /** Negative if unknown. */
    public long maxDepth() {
        return series.slices().stream().mapToLong(Slice::maxDepth).max().orElse(TraceRecord.UNKNOWN);
    }

    public Histogram timeInQueue() {
        return timeInQueue;
    }

    /** Of a pool's tasks, from their submission to their end. */
    public Histogram taskLatency() {
        return taskLatency;
    }

    /** The sampled tasks of a pool. In a very long trace, only the slowest of those that are close in time. */
    public List<Task> tasks() {
        return tasks.items();
    }

    /** The sums for each place in the queue's code. */
    public Collection<Cas> casSites() {
        return Collections.unmodifiableCollection(casSites.values());
    }

    /** Nothing went in or out, and nobody was held up. */
    public boolean isIdle() {
        return totals.enqueued() == 0
                && totals.dequeued() == 0
                && totals.failedOffers() == 0
                && totals.waitNanos(Reason.FULL) == 0
                && totals.waitNanos(Reason.LOCK) == 0
                && (definition.isCounted() || maxDepth() <= 0)
                && series.slices().stream().noneMatch(slice -> slice.progress() > 0);
    }

    public Collection<QueueUse> uses() {
        return Collections.unmodifiableCollection(uses.values());
    }

    public List<QueueUse> uses(Role role) {
        return uses.values().stream().filter(use -> use.is(role)).toList();
    }

    /** The places from which its threads call it in that role. */
    public Stream<CallSite> sites(Role role) {
        return uses(role).stream().flatMap(use -> use.sites(role).stream());
    }

    public @Nullable QueueUse use(TracedThread thread) {
        return uses.get(thread);
    }

    public boolean has(TracedThread thread, Role role) {
        QueueUse use = uses.get(thread);
        return use != null && use.is(role);
    }

    public List<TracedThread> threads(Role role) {
        return uses(role).stream().map(QueueUse::thread).toList();
    }

    /** The share of their time that the threads concerned waited for these reasons, 0 to 1. */
    public double waitShare(Reason... reasons) {
        DoubleStream shares = Stream.of(reasons).mapToDouble(reason -> waitShare(reason, life));
        return Math.min(1, shares.sum());
    }

    private double waitShare(Reason reason, Span span) {
        List<Role> roles = switch (reason) {
            case FULL -> List.of(Role.PRODUCER);
            case EMPTY, DELAY -> List.of(Role.CONSUMER);
            case LOCK -> List.of(Role.values());
        };
        double threadNanos = 0;
        for (QueueUse use : uses.values()) {
            long from = roles.stream()
                    .filter(use::is)
                    .mapToLong(role -> use.span(role).start())
                    .min()
                    .orElse(span.end());
            threadNanos += span.overlap(
                    new Span(from, use.thread().death().map(Ending::time).orElse(span.end())));
        }
        double available = threadNanos > 0 ? threadNanos : span.duration();
        return available == 0 ? 0 : Math.min(1, series.totals(span).waitNanos(reason) / available);
    }

    /** The single waits that the trace kept and that reach into {@code span}, open ones included. */
    public List<Waiting> waits(Reason reason, Span span) {
        Thinned<Waiting> ended = waits.get(reason);
        return Stream.concat(
                        ended == null ? Stream.empty() : ended.during(new Span(span.start(), Long.MAX_VALUE)).stream(),
                        openWaits().stream().filter(wait -> wait.reason() == reason))
                .filter(wait -> wait.span().start() <= span.end())
                .toList();
    }

    public List<Waiting> openWaits() {
        return uses.keySet().stream()
                .flatMap(thread -> thread.openWaits().stream())
                .filter(wait -> wait.queue().equals(this))
                .toList();
    }
}
