package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.diagnose.finding.Finding;
import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.JvmThread;
import dev.qtrace.viewer.facts.Source;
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
import dev.qtrace.viewer.render.html.data.PageData.Run;
import dev.qtrace.viewer.render.html.data.PageData.Shortage;
import dev.qtrace.viewer.render.html.data.PageData.ThreadData;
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
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts the page's data together, and notes whatever did not fit. */
record PageBuilder(Trace trace, TraceDiagnosis diagnosis, StackTable stacks, List<String> notes) {
    private static final int FLOWS_FOR_EACH_SIDE = 20;

    PageBuilder(Trace trace, TraceDiagnosis diagnosis) {
        this(
                trace,
                diagnosis,
                new StackTable(diagnosis.model().application()),
                new ArrayList<>(diagnosis.model().warnings()));
    }

    /** The parts are made in the order of their claim on the room for stacks. */
    PageData build(Detail detail, Limits limits) {
        Source source = diagnosis.passes().facts().source();
        Ranking ranking = new Ranking(diagnosis);
        FindingCards cards = new FindingCards(stacks, diagnosis::traced);
        List<FindingData> findings = first(diagnosis.findings(), FindingCards.MOST, "lesser finding").stream()
                .map(cards::finding)
                .toList();
        List<TracedQueue> queues = first(ranking.queues(), limits.queues(), "quieter queue");
        Span window = window(queues);
        Map<Long, JvmThread> byId = diagnosis.passes().facts().threads().stream()
                .collect(Collectors.toMap(JvmThread::id, thread -> thread));
        LatencyCharts latency = new LatencyCharts(diagnosis.passes(), byId);
        List<QueueData> charts =
                new QueueCharts(diagnosis.passes(), ranking, stacks, latency, window).of(queues, limits.stretches());
        Lanes lanes = new Lanes(diagnosis, byId, ranking, stacks, detail);
        List<ThreadData> threads = lanes.of(first(ranking.threads(), limits.threads(), "thread"), limits.runs());
        if (lanes.runsLeftOut() > 0) {
            notes.add("The page has no room for the shorter runs of samples. --from and --to show the rest.");
        }
        if (stacks.overflowed()) {
            notes.add("The page has no room for some stacks. --from and --to show the rest.");
        }
        return new PageData(
                about(window),
                FindingCards.of(Headline.of(diagnosis)),
                findings,
                diagnosis.unexplained().stream().map(cards::link).toList(),
                charts,
                blockers(threads),
                threads,
                queues.stream().flatMap(queue -> flows(queue, window).stream()).toList(),
                stacks.frames(),
                stacks.stacks(),
                source.collector().overdue(),
                source.cpu().flows().spans(flow -> source.isShortOfCpu(flow.span())).stream()
                        .map(span -> new Shortage(span, source.cpu().flows().threads(Count.NANOS_FOR_CPU, span)))
                        .toList(),
                detail.losses().list(),
                detail.waits().leftOut(),
                Replays.of(trace, diagnosis.model().selection(), queues, limits.steps()));
    }

    /** Rates along a path compare only over one time: that of the first alarm, or else the life of the foremost queue. */
    private Span window(List<TracedQueue> queues) {
        Stream<Span> alarms =
                diagnosis.findings().stream().filter(Finding::isAlarm).map(Finding::span);
        return Stream.concat(alarms, queues.stream().map(TracedQueue::life))
                .filter(span -> span.duration() > 0)
                .findFirst()
                .orElse(diagnosis.model().span());
    }

    private <T> List<T> first(List<T> all, int most, String noun) {
        if (all.size() <= most) {
            return all;
        }
        notes.add("The page has no room for " + Figures.count(all.size() - most, noun)
                + ". Choose with --queue, --from and --to.");
        return all.subList(0, most);
    }

    private About about(Span window) {
        Header header = trace.header();
        String file = Objects.toString(trace.path().getFileName());
        Span span = diagnosis.model().span();
        return new About(
                file,
                header.main(),
                header.pid(),
                header.java(),
                header.startedAt(),
                header.attached(),
                span,
                window,
                notes);
    }

    /** Those that the lanes refer to. */
    private List<BlockerData> blockers(List<ThreadData> threads) {
        Set<Integer> used = threads.stream()
                .flatMap(thread -> Stream.concat(
                        thread.queues().stream(), thread.runs().stream().map(Run::queue)))
                .collect(Collectors.toSet());
        return used.stream()
                .flatMap(id -> diagnosis.model().queueOrBlocker(id).stream())
                .map(blocker -> new BlockerData(blocker.id(), blocker.name(), blocker.kind()))
                .toList();
    }

    /** Each pool's count in the window is an estimate: a thread is taken to have worked evenly from its first call to its last. */
    private static List<Flow> flows(TracedQueue queue, Span window) {
        List<Flow> flows = new ArrayList<>();
        for (Role role : List.of(Role.PRODUCER, Role.CONSUMER)) {
            boolean producer = role == Role.PRODUCER;
            Map<String, Long> byPool = new LinkedHashMap<>();
            for (QueueUse use : queue.uses(role)) {
                long count = producer ? use.totals().enqueued() : use.totals().dequeued();
                Span used = use.span(role);
                double share =
                        used.duration() == 0 && window.contains(used.start()) ? 1 : used.share(used.overlap(window));
                byPool.merge(use.thread().poolName(), Math.round(count * share), Long::sum);
            }
            byPool.entrySet().stream()
                    .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
                    .limit(FLOWS_FOR_EACH_SIDE)
                    .forEach(pool -> flows.add(new Flow(pool.getKey(), queue.id(), producer, pool.getValue())));
        }
        return flows;
    }
}
