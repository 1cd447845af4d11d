package dev.qtrace.viewer.model;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.BlockerDefinition;
import dev.qtrace.viewer.trace.records.CodeRole;
import dev.qtrace.viewer.trace.records.Failure;
import dev.qtrace.viewer.trace.records.Held;
import dev.qtrace.viewer.trace.records.Late;
import dev.qtrace.viewer.trace.records.Oldest;
import dev.qtrace.viewer.trace.records.Pending;
import dev.qtrace.viewer.trace.records.Release;
import dev.qtrace.viewer.trace.records.Sample;
import dev.qtrace.viewer.trace.records.Stay;
import dev.qtrace.viewer.trace.records.SurveyEnd;
import dev.qtrace.viewer.trace.records.Thrown;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.trace.records.Unread;
import dev.qtrace.viewer.trace.records.Wake;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Code;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The part of a {@link ModelBuilder} that folds the records of blockers, stays and the survey. */
final class BlockerRecords {
    private static final int MAX_FAILURES = 64;
    private static final int MAX_PENDING = 256;

    private final ModelBuilder builder;
    private final Map<Integer, TracedBlocker> blockers = new TreeMap<>();
    private final Map<String, TracedBlocker> unrecorded = new HashMap<>();
    final Set<Ending> failures = new LinkedHashSet<>();
    final Map<List<Long>, Pending> pending = new LinkedHashMap<>();
    private final TracedThread nobody = new TracedThread(0, new DetailLimit(1));

    @Nullable
    SurveyEnd survey;

    BlockerRecords(ModelBuilder builder) {
        this.builder = builder;
    }

    void accept(TraceRecord record) {
        long until = builder.selected.end();
        if (record instanceof Stay stay && stay.start() <= until) {
            add(stay);
        } else if (record instanceof BlockerDefinition definition && definition.id() > 0) {
            if (blockers.containsKey(definition.id()) || builder.hasRoom(Cap.BLOCKERS, blockers.size())) {
                blockers.computeIfAbsent(definition.id(), id -> new TracedBlocker(definition, builder.waitBudget))
                        .define(definition, builder.stacks.get(definition.stack()), blockers.get(definition.into()));
            }
        } else if (record instanceof Release release && release.time() <= until) {
            TracedThread thread = builder.thread(release.thread());
            if (thread != null) {
                find(release.blocker())
                        .ifPresent(blocker -> blocker.add(new TracedBlocker.Releasing(
                                thread, release.time(), builder.stacks.get(release.stack()))));
            }
        } else if (record instanceof Held lease && (lease.returned() ? lease.time() : lease.since()) <= until) {
            TracedThread thread = builder.thread(lease.thread());
            if (thread != null) {
                find(lease.blocker()).ifPresent(pool -> pool.add(lease, thread, builder.stacks.get(lease.stack())));
            }
        } else if (record instanceof Wake wake && wake.start() <= until) {

            find(wake.blocker())
                    .ifPresent(blocker -> blocker.add(new TracedBlocker.WakeUps(wake.span(), wake.count())));

        } else if (record instanceof Pending stages && stages.end() <= until) {
            List<Long> key = List.of(stages.thread(), stages.start());
            pending.remove(key);
            if (stages.open() && pending.size() < MAX_PENDING) {
                pending.put(key, stages);
            }
        } else if (record instanceof Late late) {
            addArrear(subject(late.queue(), late.blocker()), late.time(), late.duration(), late.task(), late.thread());
        } else if (record instanceof Oldest oldest) {
            addArrear(subject(oldest.queue(), 0), oldest.time(), oldest.duration(), "", 0);
        } else if (record instanceof Unread unread) {
            addArrear(subject(0, unread.blocker()), unread.time(), unread.duration(), unread.name(), unread.thread());
        } else if (record instanceof CodeRole role) {
            subject(role.queue(), role.blocker())
                    .ifPresent(subject -> subject.add(new Code(
                            role.role(),
                            Frame.parse(role.frame()),
                            role.op(),
                            role.calls(),
                            role.loopEnd(),
                            role.guessed(),
                            role.onExit(),
                            role.returns(),
                            role.inFinally(),
                            role.reference())));
        } else if (record instanceof Thrown thrown && thrown.start() <= until) {
            Optional.ofNullable(builder.thread(thrown.thread())).ifPresent(thread -> thread.add(thrown));
        } else if (record instanceof Failure failure && failures.size() < MAX_FAILURES) {
            failures.add(Ending.of(failure, nobody, builder.stacks));
        } else if (record instanceof SurveyEnd end && (survey == null || !survey.complete())) {
            survey = end;
        }
    }

    private void add(Stay stay) {
        builder.reached(stay.end());
        TracedThread thread = builder.thread(stay.thread());
        if (thread == null) {
            return;
        }
        TracedBlocker on = blockers.get(stay.on());
        if (on != null) {
            on.folded().addWaiter(thread);
        }
        TracedThread owner = stay.owner() == 0 ? null : builder.thread(stay.owner());
        CallStack stack = builder.stacks.get(stay.stack());
        // It has no time or weight until a part of the stay is asked for.
        Sighting where =
                new Sighting(thread, 0, 0, stay.state(), stack, null, null, null, "", owner, -1, null, on, null);
        Standing.Peer peer = stay.peer() == 0
                ? null
                : new Standing.Peer(stay.peer(), stay.port(), stay.accepted(), stay.self(), stay.connections());
        boolean open = stay.open() || stay.end() > builder.selected.end();
        thread.add(new Standing(stay.span(), where, builder.queues.get(stay.queue()), peer, open, stay.beforeAttach()));
    }

    /** The blocker that a sample waits on. Traces of the first release name none, but tell the kind of some. */
    @Nullable
    TracedBlocker waitedOn(Sample sample) {
        TracedBlocker blocker = blockers.get(sample.on());
        String kind = sample.via();
        if (blocker == null && sample.reason() == null && kind != null && unrecorded.size() < MAX_FAILURES) {
            blocker = unrecorded.computeIfAbsent(
                    kind + sample.blocker(),
                    unused -> new TracedBlocker(
                            new BlockerDefinition(
                                    0, kind, Objects.toString(sample.blocker(), kind), 0, 0, null, null, null, 1, 0),
                            builder.waitBudget));
            blocker.rename("a " + kind, "a " + kind);
        }
        TracedThread thread = builder.thread(sample.thread());
        if (blocker != null && thread != null) {
            blocker.folded().addWaiter(thread);
        }
        return blocker;
    }

    private void addArrear(Optional<? extends Blocker> subject, long time, long duration, String what, long thread) {
        if (builder.selected.contains(time)) {
            builder.reached(time);
            subject.ifPresent(blocker -> blocker.add(new Blocker.Arrear(
                    new Span(time - duration, time), what, thread == 0 ? null : builder.thread(thread))));
        }
    }

    private Optional<? extends Blocker> subject(int queue, int blocker) {
        return queue != 0 ? Optional.ofNullable(builder.queues.get(queue)) : find(blocker);
    }

    void close(Span whole, List<TracedQueue> queues) {
        Map<TracedBlocker, Long> waited = new HashMap<>();
        all().stream()
                .flatMap(blocker -> blocker.waiters().stream())
                .distinct()
                .flatMap(thread -> thread.sightings(whole).stream())
                .filter(seen -> seen.on() != null)
                .forEach(seen -> waited.merge(Objects.requireNonNull(seen.blockedOn()), seen.weight(), Long::sum));
        all().forEach(blocker -> blocker.close(whole, waited.getOrDefault(blocker, 0L)));
        InferredUses.add(builder, queues, whole);
    }

    Optional<TracedBlocker> find(int id) {
        return Optional.ofNullable(blockers.get(id)).map(TracedBlocker::folded);
    }

    List<TracedBlocker> all() {
        return blockers.values().stream()
                .filter(blocker -> blocker.folded().equals(blocker))
                .toList();
    }
}
