package dev.qtrace.viewer.report.compare;

import static dev.qtrace.viewer.report.compare.Measure.CONSUMERS_WAIT;
import static dev.qtrace.viewer.report.compare.Measure.DEQUEUED;
import static dev.qtrace.viewer.report.compare.Measure.ENQUEUED;
import static dev.qtrace.viewer.report.compare.Measure.FAILED_OFFERS;
import static dev.qtrace.viewer.report.compare.Measure.LOCK_WAIT;
import static dev.qtrace.viewer.report.compare.Measure.MAX_DEPTH;
import static dev.qtrace.viewer.report.compare.Measure.PRODUCERS_WAIT;
import static dev.qtrace.viewer.report.compare.Measure.TASK_LATENCY;
import static dev.qtrace.viewer.report.compare.Measure.TASK_LATENCY_TAIL;
import static dev.qtrace.viewer.report.compare.Measure.TIME_IN_QUEUE;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.compare.CreationSite;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.report.Prominence;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The queues that one place in the code made, in one trace: the unit in which traces are compared. Rates are summed
 * over the queues; every other figure is the worst queue's. Holds nothing of the model, so many fit in memory.
 *
 * @param capacity negative if unbounded or unknown
 * @param figures negative where unknown
 * @param seconds the time that the rates are of
 */
public record SiteFigures(
        CreationSite site,
        String name,
        String className,
        long capacity,
        long queues,
        boolean idle,
        Contents contents,
        double seconds,
        Map<Measure, Double> figures) {

    public static List<SiteFigures> of(Model model, Prominence prominence) {
        Map<String, List<TracedQueue>> bySite = model.queues().stream()
                .collect(groupingBy(queue -> CreationSite.of(queue, model).key(), LinkedHashMap::new, toList()));
        return bySite.values().stream()
                .map(queues -> of(queues, model, prominence))
                .toList();
    }

    private static SiteFigures of(List<TracedQueue> queues, Model model, Prominence prominence) {
        TracedQueue busiest = queues.stream()
                .max(Comparator.comparingLong(queue -> queue.totals().enqueued()))
                .orElseThrow();
        Totals totals = queues.stream().map(TracedQueue::totals).reduce(Totals.NONE, Totals::plus);
        Span life = new Span(
                queues.stream().mapToLong(queue -> queue.life().start()).min().orElseThrow(),
                model.span().end());
        Contents contents = prominence.contents(busiest);
        Map<Measure, Double> figures = new EnumMap<>(Measure.class);
        figures.put(ENQUEUED, life.perSecond(totals.enqueued()));
        figures.put(DEQUEUED, life.perSecond(totals.dequeued()));
        figures.put(FAILED_OFFERS, life.perSecond(totals.failedOffers()));
        figures.put(MAX_DEPTH, worst(queues, TracedQueue::maxDepth));
        figures.put(TASK_LATENCY, worst(queues, queue -> percentile(queue.taskLatency(), 0.5)));
        figures.put(TASK_LATENCY_TAIL, worst(queues, queue -> percentile(queue.taskLatency(), 0.99)));
        // Anything but work only idles in a queue.
        List<TracedQueue> ofWork = contents == Contents.WORK ? queues : List.of();
        figures.put(TIME_IN_QUEUE, worst(ofWork, queue -> percentile(queue.timeInQueue(), 0.99)));
        figures.put(PRODUCERS_WAIT, worst(queues, queue -> queue.waitShare(Reason.FULL)));
        figures.put(LOCK_WAIT, worst(queues, queue -> queue.waitShare(Reason.LOCK)));
        // A pool of resources keeps its waiters in a queue inside it.
        List<TracedQueue> waitedIn = new ArrayList<>(queues);
        if (contents == Contents.RESOURCES) {
            model.queues()
                    .forEach(queue -> queue.within().filter(queues::contains).ifPresent(outer -> waitedIn.add(queue)));
        }
        figures.put(CONSUMERS_WAIT, worst(waitedIn, queue -> queue.waitShare(Reason.EMPTY, Reason.DELAY)));
        if (queues.stream().anyMatch(queue -> queue.definition().gated())) {
            Stream.of(ENQUEUED, DEQUEUED, FAILED_OFFERS, PRODUCERS_WAIT, CONSUMERS_WAIT, LOCK_WAIT)
                    .forEach(measure -> figures.put(measure, (double) TraceRecord.UNKNOWN));
        }
        return new SiteFigures(
                CreationSite.of(busiest, model),
                busiest.family(),
                busiest.className(),
                busiest.capacity(),
                queues.stream()
                        .mapToLong(queue -> Math.max(1, queue.definition().folded()))
                        .sum(),
                queues.stream().allMatch(TracedQueue::isIdle),
                contents,
                (double) life.duration() / Span.SECOND,
                figures);
    }

    private static long percentile(Histogram times, double share) {
        return times.isEmpty() ? TraceRecord.UNKNOWN : times.percentile(share);
    }

    private static double worst(List<TracedQueue> queues, ToDoubleFunction<TracedQueue> figure) {
        return queues.stream().mapToDouble(figure).max().orElse(TraceRecord.UNKNOWN);
    }
}
