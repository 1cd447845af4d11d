package dev.qtrace.viewer.model.facts;

import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Exit;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.facts.OwnCode;
import dev.qtrace.viewer.facts.Peer;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Source;
import dev.qtrace.viewer.model.Cap;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.Ending;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedBlocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.trace.records.Pending;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The facts that a trace gives. */
public final class TraceFacts {
    /** A thread that uses more queues than this is not searched further. */
    private static final int MOST_USES = 32;

    /** Chance alone leaves a handful of stages unfinished. */
    private static final int PILE = 8;

    private final Model model;
    private final OwnCode code;
    private final Map<TracedThread, JvmThread> threads = new HashMap<>();
    private final Map<Blocker, Resource> resources = new LinkedHashMap<>();
    private final Resources converter = new Resources(this::thread);

    private TraceFacts(Model model) {
        this.model = model;
        this.code = new OwnCode(model.application()::owns, model.application()::innermost);
    }

    public static Facts of(Model model) {
        return new TraceFacts(model).facts();
    }

    private Facts facts() {
        model.allQueues().forEach(this::resource);
        model.allBlockers().forEach(this::resource);
        Map<JvmThread, List<Activity>> activities = new LinkedHashMap<>();
        List<Exit> exits = new ArrayList<>();
        for (TracedThread thread : model.threads()) {
            List<Activity> seen = thread.whereabouts(model.span()).stream()
                    .map(this::activity)
                    .sorted(Comparator.comparingLong(activity -> activity.span().end()))
                    .toList();
            CaughtExceptions caught = new CaughtExceptions(model, code, thread, thread(thread));
            activities.put(thread(thread), caught.withRetries(seen));
            Optional<Exit> likely = caught.exit(seen);
            thread.taskFailures().forEach(ending -> exits.add(exit(ending)));
            likely.or(() -> thread.death().map(this::exit)).ifPresent(exits::add);
        }
        model.failures().forEach(ending -> exits.add(exit(ending)));
        for (Pending stages : model.pending()) {
            if (isHeldUp(stages, exits)) {
                Activity wait = activity(stages);
                activities.put(wait.thread(), List.of(wait));
            }
        }
        Source source = new Source(
                model.span(),
                model.header().map(Header::started).orElse(Instant.EPOCH),
                model.header().map(Header::cpus).orElse(0),
                !model.isAttached(),
                model.isSurveyed(),
                0,
                converter.collector(model),
                converter.cpu(model),
                gaps());

        return new Facts(source, code, List.copyOf(resources.values()), activities, exits);
    }

    /** A future may stand for a rare event. It is owed if stages keep piling up behind it, or if an exception was swallowed as it was made. */
    private boolean isHeldUp(Pending stages, List<Exit> exits) {
        boolean pileUp = stages.count() >= PILE && stages.latest() - stages.start() >= Span.SECOND;
        // Libraries abandon futures of their own as a matter of course, as the JDK's HttpClient does for each request.
        CallStack stack = model.stack(stages.stack());
        boolean own = code.place(stack)
                .filter(place -> stack.above(place).stream()
                        .allMatch(frame -> frame.className().startsWith(CompletableFuture.class.getName())))
                .isPresent();
        return own
                && stages.finished() == 0
                && (pileUp
                        || exits.stream()
                                .anyMatch(exit ->
                                        exit.unread() && Math.abs(exit.time() - stages.start()) < Span.SECOND / 4));
    }

    /** Stages wait for a future as a thread would that had joined it, so they become a group of threads. */
    private Activity activity(Pending stages) {
        CallStack stack = model.stack(stages.stack());
        JvmThread group = new JvmThread(
                Long.MIN_VALUE + stages.stack(), Figures.count(stages.count(), "dependent stage"), true, true);
        Activity.Wait wait = new Activity.Wait(
                Primitives.resourceOf(Doing.FUTURE, stack), Need.RESULT, Activity.Manner.FOR_GOOD, null, null);
        Span span = new Span(
                Math.max(model.span().start(), stages.start()), model.span().end());
        return new Activity(
                group,
                span,
                Activity.Extent.CALL,
                Doing.FUTURE,
                stack,
                code.place(stack).orElse(null),
                wait,
                null,
                null,
                -1,
                null,
                null);
    }

    private List<String> gaps() {
        List<String> gaps =
                new ArrayList<>(model.capsHit().stream().map(Cap::words).toList());
        if (model.summary().damagedLines() > 0) {
            gaps.add("damaged lines were skipped");
        }
        if (model.isAttached() && !model.isSurveyedInFull()) {
            gaps.add("the heap was not surveyed in full");
        }
        model.notices().stream()
                .filter(notice -> notice.code().equals("input-unseen"))
                .forEach(notice -> gaps.add(notice.message().replaceFirst(":.*", "")));
        if (model.hasNotice("no-probes")) {
            gaps.add("no probe was installed");
        }
        model.allQueues().stream()
                .filter(queue -> queue.definition().uncounted()
                        || (queue.definition().depthOnly()
                                && !queue.definition().plain()
                                && !List.of("ForkJoinPool", "CoroutineScheduler")
                                        .contains(queue.definition().family())))
                .forEach(queue -> gaps.add("the use of \"" + queue.name() + "\" was not counted"));
        Span last = model.span().last(Span.SECOND);
        model.allQueues().stream()
                .filter(lag ->
                        lag.definition().outside() && lag.series().totals(last).equals(Totals.NONE))
                .forEach(lag -> gaps.add(
                        "\"" + lag.name() + "\" may be growing unseen, since its consumer has not polled lately"));
        return gaps;
    }

    private JvmThread thread(TracedThread thread) {
        return threads.computeIfAbsent(
                thread, unused -> new JvmThread(thread.id(), thread.name(), thread.isVirtual(), thread.isDaemon()));
    }

    private Resource resource(Blocker blocker) {
        return resources.computeIfAbsent(
                blocker,
                unused -> blocker instanceof TracedQueue queue
                        ? converter.of(queue)
                        : converter.of((TracedBlocker) blocker));
    }

    private Exit exit(Ending ending) {
        JvmThread thread = ending.time() == Ending.BEFORE_ATTACH ? null : thread(ending.thread());
        return new Exit(
                thread, ending.time(), ending.task(), ending.exception(), ending.stacks(), ending.unread(), false);
    }

    private Activity activity(Sighting seen) {
        Standing call = seen.standing();
        Activity.Extent extent = call == null
                ? Activity.Extent.SAMPLE
                : call.beforeAttach() ? Activity.Extent.EARLIER_CALL : Activity.Extent.CALL;
        Span span = new Span(seen.time() - Math.max(1, seen.weight()), seen.time());
        Doing doing = seen.doing();
        TracedQueue queue = seen.queue();
        return new Activity(
                thread(seen.thread()),
                span,
                extent,
                doing,
                seen.stack(),
                code.place(seen.stack()).orElse(null),
                doing.needsAnotherThread() ? waitIn(seen, doing) : null,
                queue == null ? null : resource(queue),
                seen.op(),
                seen.cpu(),
                seen.task(),
                call == null || call.peer() == null ? null : peer(call.peer()));
    }

    private static Peer peer(Standing.Peer peer) {
        return new Peer(peer.ordinal(), peer.port(), peer.accepted(), peer.self(), peer.connections());
    }

    private Activity.Wait waitIn(Sighting seen, Doing doing) {
        TracedQueue queue = seen.queue();
        TracedBlocker blocker = seen.blockedOn();
        Reason reason = seen.reason();
        Resource resource;
        Need need;
        if (queue != null && reason != null) {
            resource = resource(queue);
            need = switch (reason) {
                case FULL -> Need.ROOM;
                case EMPTY -> Need.WORK;
                case LOCK -> Need.LOCK;
                case DELAY -> Need.TIME;
            };
        } else {
            resource = blocker != null ? resource(blocker) : Primitives.resourceOf(doing, seen.stack());
            need = Primitives.needOf(resource.type(), seen.stack());
            TracedQueue called = resource.type() == Resource.Type.CONDITION && (need == Need.ROOM || need == Need.WORK)
                    ? calledFrom(seen, need == Need.ROOM ? Role.PRODUCER : Role.CONSUMER)
                    : null;
            resource = called != null ? resource(called) : resource;
        }
        Activity.Manner manner =
                seen.state().equals("TIMED_WAITING") || seen.stack().callsJdk("parkNanos")
                        ? Activity.Manner.WITH_TIMEOUT
                        : seen.state().equals("RUNNABLE") && reason != null
                                ? Activity.Manner.SPINNING
                                : Activity.Manner.FOR_GOOD;
        TracedThread owner = seen.owner();
        Standing call = seen.standing();
        TracedQueue queuedIn = call == null ? null : call.queuedIn();
        return new Activity.Wait(
                resource,
                need,
                manner,
                owner == null ? null : thread(owner),
                queuedIn == null ? null : resource(queuedIn));
    }

    /** For a wait inside one of the JDK's queues that no probe saw begin: the only queue that the thread calls from that line. */
    private static @Nullable TracedQueue calledFrom(Sighting seen, Role role) {
        Optional<Frame> line = seen.stack().caller();
        List<TracedQueue> queues = seen.thread().uses().stream()
                .limit(MOST_USES)
                .filter(use -> line.isPresent()
                        && use.sites(role).stream()
                                .anyMatch(site -> site.stack().caller().equals(line)))
                .map(QueueUse::queue)
                .toList();
        return queues.size() == 1 ? queues.get(0) : null;
    }
}
