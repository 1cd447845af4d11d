package dev.qtrace.viewer.model;

import dev.qtrace.viewer.model.names.BlockerNames;
import dev.qtrace.viewer.model.names.QueueNames;
import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.model.stacks.Application;
import dev.qtrace.viewer.model.stacks.Stacks;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.read.ReadSummary;
import dev.qtrace.viewer.trace.records.Activity;
import dev.qtrace.viewer.trace.records.AgentCost;
import dev.qtrace.viewer.trace.records.Cas;
import dev.qtrace.viewer.trace.records.Death;
import dev.qtrace.viewer.trace.records.End;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Held;
import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Load;
import dev.qtrace.viewer.trace.records.Notice;
import dev.qtrace.viewer.trace.records.Origin;
import dev.qtrace.viewer.trace.records.Pause;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.trace.records.Sample;
import dev.qtrace.viewer.trace.records.Site;
import dev.qtrace.viewer.trace.records.StackDefinition;
import dev.qtrace.viewer.trace.records.Task;
import dev.qtrace.viewer.trace.records.ThreadDefinition;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TimeInQueue;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Folds records into a {@link Model}, in constant time for each and in bounded memory.
 *
 * <p>What came before the selected time still tells who uses a queue, who died and who is waiting, so only its
 * figures are dropped. What came after is dropped whole, and a wait that ended then counts as open.
 */
public final class ModelBuilder implements Consumer<TraceRecord> {
    // Together with the caps, these limits come to about 250 MB.
    private static final int SLICES = 250_000;
    private static final int SIGHTINGS_AND_LONG_WAITS = 300_000;
    private static final int WAITS = 100_000;
    private static final int MAX_ORIGINS = 20_000;
    private static final int MAX_NOTICES = 20;

    /** The age at which the agent writes a wait as open. */
    private static final long LONG_WAIT = 200 * Span.MILLISECOND;

    // The model reads these, and BlockerRecords adds to them.
    final Selection selection;
    final Span selected;
    final DetailLimit waitBudget;
    final Thinned<Pause> pauses;
    final Thinned<Load> loads;
    final Stacks stacks = new Stacks();
    final Map<Integer, TracedQueue> queues = new HashMap<>();
    final Map<Long, TracedThread> threads = new LinkedHashMap<>();
    final BlockerRecords blockers = new BlockerRecords(this);
    final Map<String, Notice> notices = new LinkedHashMap<>();
    final Set<Cap> capsHit = EnumSet.noneOf(Cap.class);

    @Nullable
    Header header;

    AgentCost agentCost = AgentCost.NONE;

    private final List<String> applicationPackages;
    private final DetailLimit sliceBudget;
    private final DetailLimit threadBudget;
    private final Map<String, Origin> origins = new HashMap<>();

    /** For the types that make up most of a trace. Behind one chain of tests, the JIT would compile them as one, again and again. */
    private final Map<Class<?>, Consumer<TraceRecord>> adders = new HashMap<>();

    private long end;
    private int uses;

    /** {@code applicationPackages} is {@code --app}; when it is empty, the model guesses. */
    public ModelBuilder(Selection selection, List<String> applicationPackages) {
        this(selection, applicationPackages, 1);
    }

    /** For one of many models in a heap: it keeps one part in {@code parts} of the usual detail. */
    public ModelBuilder(Selection selection, List<String> applicationPackages, int parts) {
        sliceBudget = new DetailLimit(SLICES / parts);
        threadBudget = new DetailLimit(SIGHTINGS_AND_LONG_WAITS / parts);
        waitBudget = new DetailLimit(WAITS / parts);
        pauses = Thinned.longest(waitBudget, Pause::start, Pause::duration);
        loads = new Thinned<>(waitBudget, Load::start, Load::plus);
        this.selection = selection;
        this.selected = new Span(Math.max(0, selection.from()), selection.to());
        this.applicationPackages = applicationPackages;
        on(Wait.class, this::add);
        on(Interval.class, this::add);
        on(Activity.class, this::add);
        on(Sample.class, this::add);
        on(TimeInQueue.class, this::add);
        on(Site.class, this::add);
    }

    private <R> void on(Class<R> type, Consumer<R> adder) {
        adders.put(type, record -> adder.accept(type.cast(record)));
    }

    /** May be called again after more records. The models share their parts, so use only the latest. */
    public Model build(ReadSummary summary) {
        long last = Math.min(end, selected.end());
        Span span = new Span(Math.min(last, Math.max(selected.start(), header == null ? 0 : header.time())), last);
        Application application = new Application(
                applicationPackages,
                origins,
                header == null ? null : header.main(),
                header == null ? null : header.mainClass());
        threads.values().forEach(thread -> thread.close(span));
        List<TracedQueue> all = queues.values().stream()
                .filter(queue -> queue.definition().time() <= selected.end())
                .sorted(Comparator.comparingInt(TracedQueue::id))
                .toList();
        all.forEach(queue -> queue.close(span, queues.get(queue.definition().within())));
        blockers.close(span, all);
        QueueNames.assign(all, application);
        BlockerNames.assign(blockers.all(), application);
        Stream<TracedQueue> shown = all.stream().filter(queue -> !queue.isSemaphore() && isSelected(queue));
        return new Model(this, summary, span, application, all, shown.toList());
    }

    boolean isSelected(TracedQueue queue) {
        String location = queue.creator().map(Frame::location).orElse(null);
        return selection.includesQueue(queue.id(), queue.name(), queue.className(), queue.createdAt(), location);
    }

    @Override
    public void accept(TraceRecord record) {
        adders.getOrDefault(record.getClass(), this::acceptRare).accept(record);
    }

    private void add(Site site) {
        QueueUse use = use(site.queue(), site.thread(), site.time());
        if (use != null) {
            use.add(site, stacks.get(site.stack()));
        }
    }

    private void acceptRare(TraceRecord record) {
        if (record instanceof StackDefinition stack) {
            if (!stacks.define(stack)) {
                capsHit.add(Cap.STACKS);
            }
        } else if (record instanceof ThreadDefinition definition) {
            Optional.ofNullable(thread(definition.id())).ifPresent(thread -> thread.define(definition));
        } else if (record instanceof QueueDefinition definition) {
            define(definition);
        } else if (record instanceof Origin origin && origins.size() < MAX_ORIGINS) {
            origins.put(origin.packageName(), origin);
        } else if (record instanceof Cas cas && selected.contains(cas.time())) {
            Optional.ofNullable(queues.get(cas.queue())).ifPresent(queue -> queue.add(cas));
        } else if (record instanceof Pause pause && selection.overlaps(pause.start(), pause.end())) {
            pauses.add(pause);
        } else if (record instanceof Load load && selection.overlaps(load.start(), load.end())) {
            loads.add(load);
        } else if (record instanceof Task task && selected.contains(task.end())) {
            Optional.ofNullable(queues.get(task.queue())).ifPresent(pool -> pool.add(task));
        } else if (record instanceof Held held && held.blocker() == 0) {
            QueueUse use = use(held.queue(), held.thread(), held.returned() ? held.time() : held.since());
            if (use != null) {
                use.queue().add(held, use.thread(), stacks.get(held.stack()));
            }
        } else if (record instanceof Death death) {
            TracedThread thread = thread(death.thread());
            if (thread != null && death.time() <= selected.end()) {
                thread.add(Ending.of(thread, death, stacks));
            }
        } else if (record instanceof Tick tick) {
            reached(tick.time());
            agentCost = selected.contains(tick.time()) ? agentCost.plus(tick.cost()) : agentCost;
        } else if (record instanceof Notice notice && notices.size() < MAX_NOTICES) {
            notices.putIfAbsent(notice.message(), notice);
        } else if (record instanceof Header segment) {
            reached(segment.time());
            header = header == null ? segment : header;
        } else if (record instanceof End last) {
            reached(last.time());
        } else {
            blockers.accept(record);
        }
    }

    private void define(QueueDefinition definition) {
        if (queues.containsKey(definition.id()) || hasRoom(Cap.QUEUES, queues.size())) {
            queues.computeIfAbsent(definition.id(), id -> new TracedQueue(definition, sliceBudget, waitBudget))
                    .define(definition, stacks.get(definition.stack()));
        }
    }

    private void add(Interval interval) {
        reached(interval.end());
        TracedQueue queue = queues.get(interval.queue());
        if (queue != null) {
            queue.series().add(interval, selected);
        }
    }

    private void add(Activity activity) {
        QueueUse use = use(activity.queue(), activity.thread(), activity.start());
        if (use != null) {
            Span own = activity.span();
            double instant = selected.contains(own.start()) ? 1 : 0;
            use.add(activity, own.duration() == 0 ? instant : own.share(own.overlap(selected)));
        }
    }

    private void add(Wait wait) {
        reached(wait.end());
        QueueUse use = use(wait.queue(), wait.thread(), wait.start());
        if (use == null) {
            return;
        }
        use.waited(wait.reason(), wait.start(), Math.min(wait.end(), selected.end()));
        TracedThread thread = use.thread();
        Waiting earlier = wait.open() ? null : thread.closed(wait.start());
        if (!wait.open() && wait.end() < selected.start()) {
            return;
        }
        Wait kept = earlier == null ? wait : wait.kept(earlier.record(), op -> op);
        Waiting waiting = new Waiting(thread, use.queue(), stacks.get(kept.stack()), kept);
        if (wait.open() || wait.end() > selected.end()) {
            thread.opened(waiting);
            return;
        }
        use.queue().add(waiting);
        if (wait.duration() >= LONG_WAIT) {
            thread.addLongWait(waiting);
        }
    }

    private void add(Sample sample) {
        reached(sample.time());
        TracedThread thread = selected.contains(sample.time()) ? thread(sample.thread()) : null;
        if (thread != null) {
            thread.add(new Sighting(
                    thread,
                    sample.time(),
                    sample.weight(),
                    sample.state(),
                    stacks.get(sample.stack()),
                    queues.get(sample.queue()),
                    sample.op(),
                    sample.reason(),
                    sample.waitsOn(),
                    sample.owner() == 0 ? null : thread(sample.owner()),
                    sample.cpu(),
                    sample.task(),
                    blockers.waitedOn(sample),
                    null));
        }
    }

    private void add(TimeInQueue element) {
        TracedQueue queue = queues.get(element.queue());
        if (queue != null && selection.overlaps(element.start(), element.end())) {
            queue.timeInQueue().add(element.duration(), Math.max(1, element.weight()));
        }
    }

    void reached(long time) {
        end = Math.max(end, time);
    }

    /** Null for a record that comes after the selected time, or whose queue is unknown. */
    @Nullable
    QueueUse use(int queueId, long threadId, long time) {
        TracedQueue queue = queues.get(queueId);
        TracedThread thread = queue == null || time > selected.end() ? null : thread(threadId);
        if (queue == null || thread == null) {
            return null;
        }
        QueueUse use = queue.use(thread);
        if (use == null && hasRoom(Cap.USES, uses)) {
            uses++;
            use = new QueueUse(queue, thread);
            queue.add(use);
            thread.add(use);
        }
        return use;
    }

    @Nullable
    TracedThread thread(long id) {
        TracedThread thread = threads.get(id);
        if (thread == null && hasRoom(Cap.THREADS, threads.size())) {
            thread = new TracedThread(id, threadBudget);
            threads.put(id, thread);
        }
        return thread;
    }

    /** Whether one more may be kept. If not, it notes that the cap was hit. */
    boolean hasRoom(Cap cap, int kept) {
        if (kept >= cap.most) {
            capsHit.add(cap);
        }
        return kept < cap.most;
    }
}
