package dev.qtrace.viewer.model.compare;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.values.Span;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * The queues that one place in the code made, in one trace: the unit in which traces are compared. Rates are summed
 * over the queues; every other figure is the worst queue's. Holds nothing of the model, so many fit in memory.
 *
 * @param capacity negative if unbounded or unknown, as are {@code maxDepth} and {@code timeInQueueP99} if unknown
 */
public record SiteFigures(
        CreationSite site,
        String name,
        String className,
        long capacity,
        long queues,
        boolean idle,
        double enqueuedPerSecond,
        double dequeuedPerSecond,
        double failedOffersPerSecond,
        double maxDepth,
        double timeInQueueP99,
        double producersWait,
        double consumersWait,
        double lockWait) {

    public static List<SiteFigures> of(Model model) {
        Map<String, List<TracedQueue>> bySite = model.queues().stream()
                .collect(groupingBy(queue -> CreationSite.of(queue, model).key(), LinkedHashMap::new, toList()));
        return bySite.values().stream().map(queues -> of(queues, model)).toList();
    }

    private static SiteFigures of(List<TracedQueue> queues, Model model) {
        TracedQueue busiest = queues.stream()
                .max(Comparator.comparingLong(queue -> queue.totals().enqueued()))
                .orElseThrow();
        Totals totals = queues.stream().map(TracedQueue::totals).reduce(Totals.NONE, Totals::plus);
        Span life = new Span(
                queues.stream().mapToLong(queue -> queue.life().start()).min().orElseThrow(),
                model.span().end());
        return new SiteFigures(
                CreationSite.of(busiest, model),
                busiest.family(),
                busiest.className(),
                busiest.capacity(),
                queues.stream()
                        .mapToLong(queue -> Math.max(1, queue.definition().folded()))
                        .sum(),
                queues.stream().allMatch(TracedQueue::isIdle),
                life.perSecond((double) totals.enqueued()),
                life.perSecond((double) totals.dequeued()),
                life.perSecond((double) totals.failedOffers()),
                worst(queues, TracedQueue::maxDepth),
                worst(queues, queue -> p99(queue.timeInQueue())),
                worst(queues, queue -> queue.waitShare(Reason.FULL)),
                worst(queues, queue -> queue.waitShare(Reason.EMPTY, Reason.DELAY)),
                worst(queues, queue -> queue.waitShare(Reason.LOCK)));
    }

    private static long p99(Histogram times) {
        return times.isEmpty() ? TraceRecord.UNKNOWN : times.percentile(0.99);
    }

    private static double worst(List<TracedQueue> queues, ToDoubleFunction<TracedQueue> figure) {
        return queues.stream().mapToDouble(figure).max().orElseThrow();
    }
}
