package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.demand.Needs;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Need;
import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.TracedThread;
import dev.qtrace.viewer.model.traced.Waiting;
import dev.qtrace.viewer.render.html.data.PageData.DeathData;
import dev.qtrace.viewer.render.html.data.PageData.Run;
import dev.qtrace.viewer.render.html.data.PageData.ThreadData;
import dev.qtrace.viewer.render.html.data.PageData.Unlisted;
import dev.qtrace.viewer.render.html.data.PageData.WaitData;
import dev.qtrace.viewer.render.html.data.Ranking;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.records.Wait;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns the model's threads, and the single waits that were kept, into the timeline's lanes. */
public final class Lanes {
    private final Model model;
    private final Diagnosis passes;
    private final Map<Long, JvmThread> threads;
    private final Runs runs;
    private final Ranking ranking;
    private final StackTable stacks;
    private final Detail detail;
    private final boolean lacksWaits;
    private final Map<Long, List<Wait>> waitsByThread;
    private long runsLeftOut;

    public Lanes(
            TraceDiagnosis diagnosis, Map<Long, JvmThread> threads, Ranking ranking, StackTable stacks, Detail detail) {
        this.model = diagnosis.model();
        this.passes = diagnosis.passes();
        this.threads = threads;
        this.runs = new Runs(passes, stacks);
        this.ranking = ranking;
        this.stacks = stacks;
        this.detail = detail;
        this.lacksWaits = detail.lacksWaits() || model.summary().damagedLines() > 0;
        this.waitsByThread = detail.waits().stream().collect(Collectors.groupingBy(Wait::thread));
    }

    public List<ThreadData> of(List<TracedThread> chosen, int mostRuns) {
        int room = mostRuns;
        List<ThreadData> lanes = new ArrayList<>();
        for (TracedThread thread : chosen) {
            ThreadData lane = lane(thread, Math.max(room / 10, room / (chosen.size() - lanes.size())));
            room = Math.max(0, room - lane.runs().size());
            lanes.add(lane);
        }
        return lanes;
    }

    public long runsLeftOut() {
        return runsLeftOut;
    }

    private ThreadData lane(TracedThread thread, int mostRuns) {
        List<Integer> queues = ranking.uses(thread).map(use -> use.queue().id()).toList();
        List<Wait> waits = waits(thread, Set.copyOf(queues));
        List<Unlisted> unlisted = queues.stream()
                .filter(queue -> lacksWaits)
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
        JvmThread known = Objects.requireNonNull(threads.get(thread.id()));
        List<Run> kept = longest(runs.of(known), mostRuns);
        Map<Integer, Need> needs = elementNeeds(known, queues);
        List<WaitData> bars = waits.stream()
                .map(wait -> new WaitData(wait, stacks.indexOf(model.stack(wait.stack()))))
                .toList();
        boolean idle = ranking.isIdle(thread);
        return new ThreadData(
                thread.id(), thread.name(), thread.poolName(), idle, queues, needs, bars, unlisted, kept, deaths);
    }

    /** What it needs from each queue when that is empty: work, a lease, or the reply that its long waits there were for. */
    private Map<Integer, Need> elementNeeds(JvmThread thread, List<Integer> queues) {
        Needs needs = passes.graph().needs();
        Map<Integer, Need> found = new HashMap<>();
        queues.forEach(queue -> found.put(queue, needs.ofElement(ranking.resource(queue))));
        passes.facts().activities(thread).stream()
                .flatMap(activity -> Stream.ofNullable(needs.node(activity)))
                .filter(node -> node.need() == Need.RESULT)
                .forEach(node -> found.replace(node.resource().id(), Need.RESULT));
        return found;
    }

    private List<Wait> waits(TracedThread thread, Set<Integer> queues) {
        List<Wait> ended = waitsByThread.getOrDefault(thread.id(), List.of());
        // To the model, a wait that ends after --to is open. Here its end is known, and worth showing.
        Set<Long> endedLater = ended.stream()
                .filter(wait -> wait.end() > model.span().end())
                .map(Wait::start)
                .collect(Collectors.toSet());
        Stream<Wait> open =
                thread.openWaits().stream().map(Waiting::record).filter(wait -> !endedLater.contains(wait.start()));
        return Stream.concat(open, ended.stream())
                .filter(wait -> queues.contains(wait.queue()))
                .sorted(Comparator.comparingLong(Wait::start))
                .toList();
    }

    /** The calls that are still open, and the longest of the others. */
    private List<Run> longest(List<Run> all, int most) {
        long kept = Math.max(most, all.stream().filter(Run::open).count());
        runsLeftOut += Math.max(0, all.size() - kept);
        return all.stream()
                .sorted(Comparator.comparing((Run run) -> !run.open())
                        .thenComparingLong(run -> run.start() - run.end()))
                .limit(kept)
                .sorted(Comparator.comparingLong(Run::start))
                .toList();
    }
}
