package dev.qtrace.viewer.model.facts;

import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Lease;
import dev.qtrace.viewer.facts.Overdue;
import dev.qtrace.viewer.facts.Refusal;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.TaskRun;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Loan;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Cas;
import dev.qtrace.viewer.trace.records.Pause;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes a resource of each queue and blocker of a trace. */
final class Resources {
    private final Function<TracedThread, JvmThread> threads;

    Resources(Function<TracedThread, JvmThread> threads) {
        this.threads = threads;
    }

    Resource of(TracedQueue queue) {
        QueueDefinition definition = queue.definition();
        Refusals refusals = new Refusals(queue);
        List<Flow> flows = queue.series().slices().stream()
                .map(slice -> new Flow(
                        slice.span(),
                        slice.startDepth(),
                        slice.depth(),
                        slice.maxDepth(),
                        count -> count(slice, count, refusals)))
                .toList();
        List<Use> uses = queue.uses().stream()
                .flatMap(use -> Stream.of(Role.values()).filter(use::is).flatMap(role -> use(use, role).stream()))
                .toList();
        // A pool such as HikariCP's lends from a collection of its own, while its borrowers wait on a queue inside.
        List<Lease> leases = leases(queue.within()
                .filter(outer -> !queue.isSemaphore())
                .orElse(queue)
                .loans());

        return new Resource(
                definition.id(),
                type(queue),
                queue.name(),
                queue.className(),
                queue.capacity(),
                queue.creation(),
                traits(queue),
                new Flows(Estimates.fill(queue.series().slices(), flows)),
                refusals.manner(),
                uses,
                queue.code(),
                leases,
                tasks(queue, uses),
                overdue(queue),
                contention(queue));
    }

    private List<Lease> leases(List<Loan> loans) {
        return loans.stream()
                .map(loan -> new Lease(threads.apply(loan.thread()), loan.span(), loan.stack(), loan.returned()))
                .toList();
    }

    private static List<TaskRun> tasks(TracedQueue pool, List<Use> uses) {
        Map<Long, JvmThread> workers = uses.stream()
                .map(Use::thread)
                .collect(Collectors.toMap(JvmThread::id, thread -> thread, (one, same) -> one));
        return pool.tasks().stream()
                .flatMap(task -> Stream.ofNullable(workers.get(task.thread()))
                        .map(worker -> new TaskRun(worker, new Span(task.start(), task.end()))))
                .toList();
    }

    Resource of(TracedBlocker blocker) {
        // A thread that waits at a pipe notifies it each second, which releases nobody.
        List<Flow> flows = blocker.wakeUps().stream()
                .filter(unused -> !blocker.kind().equals("pipe"))
                .sorted(Comparator.comparingLong(woken -> woken.span().end()))
                .map(woken ->
                        new Flow(woken.span(), -1, -1, -1, count -> count == Count.COMPLETIONS ? woken.count() : 0))
                .toList();
        List<Use> uses = blocker.releases().stream()
                .map(release -> {
                    Span moment = new Span(release.time(), release.time());
                    Use.Call call = new Use.Call(release.stack(), "", null, moment, 1);
                    return new Use(threads.apply(release.thread()), Use.Side.GIVES, moment, 1, 0, false, List.of(call));
                })
                .toList();
        Resource.Type type = Stream.of(Resource.Type.values())
                .filter(known -> known.name().equalsIgnoreCase(blocker.kind())
                        && known.compareTo(Resource.Type.MONITOR) >= 0
                        && known.compareTo(Resource.Type.TIMER) <= 0)
                .findFirst()
                .orElse(blocker.kind().equals("carrier") ? Resource.Type.CPU : Resource.Type.CONDITION);
        return new Resource(
                blocker.id(),
                type,
                blocker.name(),
                blocker.className(),
                -1,
                CallStack.UNKNOWN,
                traits(blocker),
                new Flows(flows),
                Refusal.NONE,
                uses,
                blocker.code(),
                leases(blocker.loans()),
                List.of(),
                overdue(blocker),
                Resource.Contention.NONE);
    }

    /** The collector, with its pauses and those who asked for them. */
    Resource collector(Model model) {
        List<Overdue> pauses = new ArrayList<>();
        List<Use> callers = new ArrayList<>();
        for (Pause pause : model.pauses()) {
            Span span = new Span(pause.start(), pause.start() + pause.duration());
            pauses.add(new Overdue(
                    span,
                    pause.heapMax() == 0 ? "" : Figures.percent((double) pause.heapUsed() / pause.heapMax()),
                    null));
            model.thread(pause.thread())
                    .ifPresent(thread -> callers.add(new Use(
                            threads.apply(thread),
                            Use.Side.GIVES,
                            span,
                            pause.duration(),
                            0,
                            false,
                            List.of(new Use.Call(model.stack(pause.stack()), "gc", null, span, 1)))));
        }
        return ofMachine(Resource.Type.COLLECTOR, "the collector", List.of(), callers, pauses);
    }

    Resource cpu(Model model) {
        List<Flow> flows = model.loads().stream()
                .map(load -> new Flow(
                        new Span(load.start(), load.start() + load.duration()),
                        -1,
                        -1,
                        -1,
                        count -> count == Count.NANOS_ON_CPU
                                ? load.cpuNanos()
                                : count == Count.NANOS_FOR_CPU
                                        ? Math.max(load.runQueueNanos(), load.throttledNanos())
                                        : 0))
                .toList();
        return ofMachine(Resource.Type.CPU, "the CPU", flows, List.of(), List.of());
    }

    private static Resource ofMachine(
            Resource.Type type, String name, List<Flow> flows, List<Use> uses, List<Overdue> overdue) {
        return new Resource(
                0,
                type,
                name,
                "System",
                -1,
                CallStack.UNKNOWN,
                Set.of(),
                new Flows(flows),
                Refusal.NONE,
                uses,
                List.of(),
                List.of(),
                List.of(),
                overdue,
                Resource.Contention.NONE);
    }

    private static Resource.Type type(TracedQueue queue) {
        if (queue.isSemaphore()) {
            return Resource.Type.PERMITS;
        }
        return queue.definition().pool() != null
                ? Resource.Type.POOL
                : queue.definition().plain() ? Resource.Type.COLLECTION : Resource.Type.QUEUE;
    }

    private static Set<Resource.Trait> traits(TracedBlocker blocker) {
        Set<Resource.Trait> traits = EnumSet.noneOf(Resource.Trait.class);
        if (blocker.definition().folded() > 0) {
            traits.add(Resource.Trait.FOLDED);
        }
        if (blocker.className().equals(FutureTask.class.getName())) {
            traits.add(Resource.Trait.ONE_TASK);
        }
        return traits;
    }

    private static Set<Resource.Trait> traits(TracedQueue queue) {
        QueueDefinition definition = queue.definition();
        return Stream.of(Resource.Trait.values())
                .filter(trait -> switch (trait) {
                    case SCHEDULED -> definition.order().equals("delay");
                    case SEEN_LATE -> definition.partial() || definition.inferred();
                    case FOLDED -> definition.folded() > 0;
                    case DEPTH_ONLY -> definition.depthOnly();
                    case UNCOUNTED -> definition.uncounted();
                    case LINEAR_SIZE -> definition.linearSize();
                    case REORDERS ->
                        definition.order().equals("priority")
                                || definition.order().equals("deque");
                    case OUTSIDE -> definition.outside();
                    case ABANDONED -> definition.outside() && definition.inferred();
                    case INNER -> queue.within().isPresent();
                    case ONE_TASK -> false;
                })
                .collect(Collectors.toSet());
    }

    private static long count(Slice slice, Count count, Refusals refusals) {
        Totals totals = slice.totals();
        return switch (count) {
            case ARRIVALS -> totals.enqueued();
            case COMPLETIONS -> totals.dequeued() - refusals.evicted(slice);
            case REMOVALS -> totals.removed() + refusals.evicted(slice);
            case REFUSALS -> refusals.refused(slice);
            case RETRIES -> refusals.retried(slice);
            case EMPTY_POLLS -> totals.emptyPolls();
            case EMPTY_CHECKS -> totals.emptyChecks();
            case SIZE_CALLS -> totals.sizeCalls();
            case CAPACITY_CHECKS -> totals.capacityChecks();
            case NANOS_FOR_ROOM -> totals.waitNanos(Reason.FULL);
            case NANOS_FOR_ELEMENT -> totals.waitNanos(Reason.EMPTY);
            case NANOS_IDLE -> totals.idleNanos();
            case NANOS_FOR_LOCK -> totals.waitNanos(Reason.LOCK);
            case WAITS_FOR_ELEMENT -> totals.waits(Reason.EMPTY);
            case WAITS_FOR_LOCK -> totals.waits(Reason.LOCK);
            case NANOS_ON_CPU, NANOS_FOR_CPU -> 0;
            case CAS_ATTEMPTS -> totals.casAttempts();
            case CAS_FAILURES -> totals.casFailures();
        };
    }

    /** Empty for a role that the model has only inferred, since the engine reads the bytecode itself. */
    private Optional<Use> use(QueueUse use, Role role) {
        Totals totals = use.totals();
        Stream<Use.Call> sites = use.sites(role).stream()
                .map(site -> new Use.Call(
                        site.stack(),
                        site.op(),
                        site.element(),
                        new Span(site.firstTime(), site.lastTime()),
                        site.samples()));
        Stream<Use.Call> waits = use.thread().openWaits().stream()
                .filter(wait -> wait.queue().equals(use.queue())
                        && wait.reason() != Reason.LOCK
                        && role == (wait.reason() == Reason.FULL ? Role.PRODUCER : Role.CONSUMER))
                .map(wait -> new Use.Call(wait.stack(), Objects.toString(wait.op(), ""), null, wait.span(), 1));
        List<Use.Call> calls = Stream.concat(sites, waits)
                .filter(call -> !call.stack().isEmpty() || call.op().equals("runWorker"))
                .toList();
        JvmThread thread = threads.apply(use.thread());
        Use found = switch (role) {
            case PRODUCER ->
                new Use(
                        thread,
                        Use.Side.GIVES,
                        use.span(role),
                        totals.enqueued(),
                        totals.failedOffers(),
                        totals.waitNanos(Reason.FULL) > 0,
                        calls);
            case CONSUMER ->
                new Use(
                        thread,
                        Use.Side.TAKES,
                        use.span(role),
                        totals.dequeued(),
                        totals.emptyPolls(),
                        totals.waitNanos(Reason.EMPTY) > 0,
                        calls);
            case OBSERVER ->
                new Use(thread, Use.Side.LOOKS, use.span(role), totals.sizeCalls(), totals.emptyChecks(), false, calls);
        };
        boolean inferred = use.isInferred() && calls.isEmpty() && found.count() + found.misses() == 0;
        return inferred || (role == Role.CONSUMER && Refusals.evicts(use)) ? Optional.empty() : Optional.of(found);
    }

    private List<Overdue> overdue(Blocker blocker) {
        return blocker.arrears().stream()
                .map(late -> new Overdue(
                        late.span(), late.what(), late.thread() == null ? null : threads.apply(late.thread())))
                .toList();
    }

    private static Resource.Contention contention(TracedQueue queue) {
        Map<String, Long> waitedBehind = new TreeMap<>();
        queue.waits(Reason.LOCK, queue.life()).stream()
                .filter(wait -> wait.holderOp() != null)
                .forEach(wait -> waitedBehind.merge(wait.holderOp(), wait.span().duration(), Long::sum));
        return new Resource.Contention(
                waitedBehind.entrySet().stream()
                        .max(Map.Entry.comparingByValue())
                        .map(Map.Entry::getKey)
                        .orElse(""),
                queue.casSites().stream()
                        .max(Comparator.comparingLong(Cas::failures))
                        .map(Cas::site)
                        .orElse(""));
    }
}
