package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.QueueUse;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.html.data.Limits;
import dev.qtrace.viewer.render.html.data.PageData;
import dev.qtrace.viewer.render.html.data.PageData.About;
import dev.qtrace.viewer.render.html.data.PageData.BlockerData;
import dev.qtrace.viewer.render.html.data.PageData.FindingData;
import dev.qtrace.viewer.render.html.data.PageData.Flow;
import dev.qtrace.viewer.render.html.data.PageData.QueueData;
import dev.qtrace.viewer.render.html.data.PageData.ThreadData;
import dev.qtrace.viewer.render.html.data.PageData.WaitData;
import dev.qtrace.viewer.render.html.data.Ranking;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.render.html.timeline.Detail;
import dev.qtrace.viewer.render.html.timeline.Lanes;
import dev.qtrace.viewer.render.text.Headline;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.trace.read.Trace;
import dev.qtrace.viewer.trace.records.Header;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts the page's data together, and notes whatever did not fit. */
record PageBuilder(Trace trace, Model model, StackTable stacks, List<String> notes) {
    private static final int FLOWS_FOR_EACH_SIDE = 20;

    PageBuilder(Trace trace, Model model) {
        this(trace, model, new StackTable(model.application()), new ArrayList<>(model.warnings()));
    }

    /** The parts are made in the order of their claim on the room for stacks. */
    PageData build(TraceDiagnosis diagnosis, Detail detail, Limits limits) {
        Ranking ranking = new Ranking(diagnosis);
        FindingCards cards = new FindingCards(
                stacks,
                resource -> Optional.ofNullable(diagnosis.traced(resource))
                        .map(Blocker::kind)
                        .orElse(null));
        List<FindingData> findings = first(diagnosis.findings(), FindingCards.MOST, "lesser finding").stream()
                .map(cards::finding)
                .toList();
        List<TracedQueue> queues = first(ranking.queues(), limits.queues(), "quieter queue");
        List<QueueData> charts = new QueueCharts(model, ranking, stacks).of(queues, limits.stretches());
        Lanes lanes = new Lanes(model, ranking, stacks, detail);
        List<ThreadData> threads =
                byPool(lanes.of(first(ranking.threads(), limits.threads(), "thread"), limits.runs()));
        if (lanes.runsLeftOut() > 0) {
            notes.add("Where threads were sampled, the page has only the longer stays. --from and --to show the rest.");
        }
        if (stacks.overflowed()) {
            notes.add("The page has no room for some stacks. --from and --to show the rest.");
        }
        return new PageData(
                about(),
                FindingCards.of(Headline.of(diagnosis)),
                findings,
                diagnosis.unexplained().stream().map(cards::link).toList(),
                charts,
                blockers(threads),
                threads,
                queues.stream().flatMap(queue -> flows(queue).stream()).toList(),
                stacks.frames(),
                stacks.stacks(),
                detail.losses().list(),
                detail.waits().rationing(),
                Replays.of(trace, model.selection(), queues, limits.steps()));
    }

    private <T> List<T> first(List<T> all, int most, String noun) {
        if (all.size() <= most) {
            return all;
        }
        notes.add("The page has no room for " + Figures.count(all.size() - most, noun)
                + ". Choose with --queue, --from and --to.");
        return all.subList(0, most);
    }

    /** A pool takes the place of its most interesting thread. Within it, threads stand in the order of their birth. */
    private static List<ThreadData> byPool(List<ThreadData> ranked) {
        Map<String, List<ThreadData>> pools = ranked.stream()
                .collect(Collectors.groupingBy(ThreadData::pool, LinkedHashMap::new, Collectors.toList()));
        return pools.values().stream()
                .flatMap(pool -> pool.stream().sorted(Comparator.comparingLong(ThreadData::id)))
                .toList();
    }

    private About about() {
        Header header = trace.header();
        String file = Objects.toString(trace.path().getFileName());
        Span span = model.span();
        return new About(
                file, header.main(), header.pid(), header.java(), header.startedAt(), span.start(), span.end(), notes);
    }

    /** Those that the lanes refer to. */
    private List<BlockerData> blockers(List<ThreadData> threads) {
        Set<Integer> used = threads.stream()
                .flatMap(thread -> Stream.concat(
                        thread.queues().stream(), thread.waits().stream().map(WaitData::queue)))
                .collect(Collectors.toSet());
        return Stream.<Blocker>concat(
                        model.allQueues().stream().filter(TracedQueue::isSemaphore), model.allBlockers().stream())
                .filter(blocker -> used.contains(blocker.id()))
                .map(blocker -> new BlockerData(blocker.id(), blocker.name(), blocker.kind()))
                .toList();
    }

    private static List<Flow> flows(TracedQueue queue) {
        List<Flow> flows = new ArrayList<>();
        for (Role role : List.of(Role.PRODUCER, Role.CONSUMER)) {
            boolean producer = role == Role.PRODUCER;
            Map<String, Long> byPool = new LinkedHashMap<>();
            for (QueueUse use : queue.uses(role)) {
                long count = producer ? use.totals().enqueued() : use.totals().dequeued();
                byPool.merge(use.thread().poolName(), count, Long::sum);
            }
            byPool.entrySet().stream()
                    .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                    .limit(FLOWS_FOR_EACH_SIDE)
                    .forEach(pool -> flows.add(new Flow(pool.getKey(), queue.id(), producer, pool.getValue())));
        }
        return flows;
    }
}
