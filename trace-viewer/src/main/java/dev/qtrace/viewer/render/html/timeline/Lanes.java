package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Sighting;
import dev.qtrace.viewer.model.traced.Standing;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.render.html.data.PageData.DeathData;
import dev.qtrace.viewer.render.html.data.PageData.Run;
import dev.qtrace.viewer.render.html.data.PageData.ThreadData;
import dev.qtrace.viewer.render.html.data.PageData.Unlisted;
import dev.qtrace.viewer.render.html.data.PageData.WaitData;
import dev.qtrace.viewer.render.html.data.Ranking;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Wait;
import dev.qtrace.viewer.values.Doing;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns the model's threads, and the single waits that were kept, into the timeline's lanes. */
public final class Lanes {
    /** Samples come late on a busy machine. Those this close still follow each other. */
    private static final long LONGEST_GAP_IN_A_RUN = 200 * Span.MILLISECOND;

    /** The reason of every wait outside a queue. */
    private static final String BLOCKER = "blocker";

    private final Model model;
    private final Ranking ranking;
    private final StackTable stacks;
    private final Detail detail;
    private final boolean lacksWaits;
    private final Map<Long, List<Wait>> waitsByThread;
    private long runsLeftOut;

    public Lanes(Model model, Ranking ranking, StackTable stacks, Detail detail) {
        this.model = model;
        this.ranking = ranking;
        this.stacks = stacks;
        this.detail = detail;
        this.lacksWaits = detail.lacksWaits() || model.summary().damagedLines() > 0;
        this.waitsByThread = detail.waits().stream().collect(Collectors.groupingBy(Wait::thread));
    }

    public List<ThreadData> of(List<TracedThread> threads, int runs) {
        int room = runs;
        List<ThreadData> lanes = new ArrayList<>();
        for (TracedThread thread : threads) {
            ThreadData lane = lane(thread, Math.max(room / 10, room / (threads.size() - lanes.size())));
            room -= lane.runs().size()
                    + (int) lane.waits().stream()
                            .filter(wait ->
                                    !wait.open() && model.queue(wait.queue()).isEmpty())
                            .count();
            lanes.add(lane);
        }
        return lanes;
    }

    public long runsLeftOut() {
        return runsLeftOut;
    }

    private ThreadData lane(TracedThread thread, int mostRuns) {
        List<Integer> queues = ranking.uses(thread).map(use -> use.queue().id()).toList();
        List<Standing> stays = thread.stays(model.span()).stream()
                .filter(stay -> stay.where().on() != null)
                .toList();
        List<WaitData> waits = Stream.concat(waits(thread, Set.copyOf(queues)).stream(), blocked(stays, mostRuns / 2))
                .sorted(Comparator.comparingLong(WaitData::start))
                .toList();
        List<Unlisted> unlisted = queues.stream()
                .filter(queue -> lacksWaits && !isSemaphore(queue))
                .flatMap(queue -> UnlistedWaits.of(queue, detail.totals().of(thread.id(), queue), waits).stream())
                .sorted(Comparator.comparingLong(Unlisted::start))
                .toList();
        List<DeathData> deaths = Stream.concat(thread.taskFailures().stream(), thread.death().stream())
                .map(ending -> new DeathData(
                        ending.time(),
                        ending.task(),
                        ending.exception(),
                        ending.stacks().stream().map(stacks::indexOf).toList()))
                .toList();
        List<Run> runs = longest(runs(thread), mostRuns - Math.min(mostRuns / 2, stays.size()));
        Map<String, Long> nanos = waitNanos(thread, waits);
        boolean idle = ranking.isIdle(thread);
        return new ThreadData(
                thread.id(), thread.name(), thread.poolName(), idle, queues, nanos, waits, unlisted, runs, deaths);
    }

    private List<WaitData> waits(TracedThread thread, Set<Integer> queues) {
        List<Wait> ended = waitsByThread.getOrDefault(thread.id(), List.of());
        // To the model, a wait that ends after --to is open. Here its end is known, and worth showing.
        Set<Long> endedLater = ended.stream()
                .filter(wait -> wait.end() > model.span().end())
                .map(Wait::start)
                .collect(Collectors.toSet());
        Stream<Wait> open =
                thread.openWaits().stream().map(Waiting::record).filter(wait -> !endedLater.contains(wait.start()));
        return Stream.concat(open, ended.stream())
                .map(this::inQueue)
                .filter(wait -> queues.contains(wait.queue()))
                .toList();
    }

    /** The stays that are still open, and the longest of the others. */
    private Stream<WaitData> blocked(List<Standing> stays, int most) {
        long kept = Math.max(most, stays.stream().filter(Standing::open).count());
        runsLeftOut += Math.max(0, stays.size() - kept);
        return stays.stream()
                .sorted(Comparator.comparing(Standing::open)
                        .thenComparingLong(stay -> stay.span().duration())
                        .reversed())
                .limit(kept)
                .map(this::outsideQueues);
    }

    private WaitData outsideQueues(Standing stay) {
        Span span = stay.span();
        int on = Objects.requireNonNull(stay.where().blockedOn()).id();
        long owner = stay.where().owner() == null ? 0 : stay.where().owner().id();
        int stack = stacks.indexOf(stay.where().stack());
        return new WaitData(
                span.start(), span.end(), BLOCKER, on, null, 0, owner, null, stack, stay.open(), stay.beforeAttach());
    }

    private boolean isSemaphore(int queue) {
        return model.queue(queue).filter(TracedQueue::isSemaphore).isPresent();
    }

    private String word(int queue, Reason reason) {
        return isSemaphore(queue) ? BLOCKER : reason.word();
    }

    private WaitData inQueue(Wait wait) {
        return new WaitData(
                wait.start(),
                wait.end(),
                word(wait.queue(), wait.reason()),
                wait.queue(),
                wait.op(),
                wait.wokenBy(),
                wait.holder(),
                wait.holderOp(),
                stacks.indexOf(model.stack(wait.stack())),
                wait.open(),
                wait.beforeAttach());
    }

    /** The totals of a thread that is still blocked when the trace is cut off lack that wait; its lane does not. */
    private Map<String, Long> waitNanos(TracedThread thread, List<WaitData> waits) {
        Map<String, Long> nanos = new HashMap<>();
        waits.forEach(wait ->
                nanos.merge(wait.reason(), model.span().overlap(new Span(wait.start(), wait.end())), Long::sum));
        for (Reason reason : Reason.values()) {
            long total = ranking.uses(thread)
                    .filter(use -> !use.queue().isSemaphore())
                    .mapToLong(use -> use.totals().waitNanos(reason))
                    .sum();
            nanos.merge(reason.word(), total, Math::max);
        }
        nanos.putIfAbsent(BLOCKER, 0L);
        return nanos;
    }

    private List<Run> runs(TracedThread thread) {
        List<Run> runs = new ArrayList<>();
        Optional<Frame> lastPlace = Optional.empty();
        boolean waitedSince = false;
        for (Sighting seen : thread.sightings(model.span())) {
            if (seen.reason() != null || (seen.standing() != null && seen.on() != null)) {
                waitedSince = true;
                continue;
            }
            Doing doing = seen.doing();
            Optional<Frame> place = model.application().innermost(seen.stack());
            long owner = seen.owner() == null ? 0 : seen.owner().id();
            Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
            long start = Math.max(seen.time() - seen.weight(), last == null ? Long.MIN_VALUE : last.end());
            if (last != null
                    && !waitedSince
                    && start - last.end() <= LONGEST_GAP_IN_A_RUN
                    && place.equals(lastPlace)
                    && last.doing().equals(doing.words())
                    && last.owner() == owner) {
                int samples = last.samples() + 1;
                Run both =
                        new Run(last.start(), seen.time(), samples, last.doing(), last.blocked(), last.stack(), owner);
                runs.set(runs.size() - 1, both);
            } else {
                int stack = stacks.indexOf(seen.stack());
                runs.add(new Run(start, seen.time(), 1, doing.words(), doing.needsAnotherThread(), stack, owner));
            }
            lastPlace = place;
            waitedSince = false;
        }
        return runs;
    }

    private List<Run> longest(List<Run> runs, int most) {
        runsLeftOut += Math.max(0, runs.size() - most);
        return runs.stream()
                .sorted(Comparator.comparingLong(run -> run.start() - run.end()))
                .limit(most)
                .sorted(Comparator.comparingLong(Run::start))
                .toList();
    }
}
