package dev.qtrace.viewer.render.html;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.html.data.PageData.Distribution;
import dev.qtrace.viewer.render.html.data.PageData.Place;
import dev.qtrace.viewer.render.html.data.PageData.QueueData;
import dev.qtrace.viewer.render.html.data.PageData.SiteData;
import dev.qtrace.viewer.render.html.data.PageData.Stretch;
import dev.qtrace.viewer.render.html.data.Ranking;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the model's queues into what the page draws of them. */
record QueueCharts(Model model, Ranking ranking, StackTable stacks) {
    private static final int PLACES = 6;
    private static final int SITES_FOR_EACH_ROLE = 3;
    /** Profiles are slow to make where many queues share their consumers, and nobody reads this far. */
    private static final int QUEUES_WITH_A_PROFILE = 100;

    /** While there are too many stretches, each queue takes a tenth of the room left: the first get the most. */
    List<QueueData> of(List<TracedQueue> queues, int stretches) {
        long wanted = queues.stream()
                .mapToLong(queue -> queue.series().slices().size())
                .sum();
        int room = stretches;
        List<QueueData> charts = new ArrayList<>();
        for (TracedQueue queue : queues) {
            List<Slice> slices = queue.series().slices();
            int fair = room / (queues.size() - charts.size());
            int floor = stretches / queues.size() / 2;
            List<Stretch> series = series(slices, wanted <= room ? room : Math.max(Math.max(fair, floor), room / 10));
            wanted -= slices.size();
            room = Math.max(0, room - series.size());
            charts.add(chart(queue, series, charts.size() < QUEUES_WITH_A_PROFILE));
        }
        return charts;
    }

    private QueueData chart(TracedQueue queue, List<Stretch> series, boolean profiled) {
        Totals totals = queue.totals();
        return new QueueData(
                queue.id(),
                queue.name(),
                queue.className(),
                queue.creator().map(Frame::location).orElse(null),
                queue.capacity() < 0 ? null : queue.capacity(),
                ranking.isIdle(queue),
                queue.life().start(),
                totals.enqueued(),
                totals.dequeued(),
                totals.failedOffers(),
                totals.emptyPolls(),
                totals.casAttempts(),
                totals.casFailures(),
                queue.maxDepth(),
                Arrays.stream(Reason.values()).collect(Collectors.toMap(Reason::word, totals::waitNanos)),
                series,
                distribution(queue.timeInQueue()),
                profiled ? profile(queue) : List.of(),
                Stream.concat(sites(queue, Role.PRODUCER), sites(queue, Role.CONSUMER))
                        .toList(),
                caveats(queue.definition()));
    }

    private static List<Stretch> series(List<Slice> slices, int most) {
        int together = (slices.size() + Math.max(1, most) - 1) / Math.max(1, most);
        List<Stretch> series = new ArrayList<>();
        for (int first = 0; first < slices.size(); first += together) {
            series.add(stretch(slices.subList(first, Math.min(slices.size(), first + together)).stream()
                    .reduce(Slice::plus)
                    .orElseThrow()));
        }
        return series;
    }

    private static Stretch stretch(Slice slice) {
        Totals totals = slice.totals();
        return new Stretch(
                slice.span().start(),
                slice.end(),
                slice.depth(),
                slice.maxDepth(),
                totals.enqueued(),
                totals.dequeued(),
                totals.failedOffers(),
                totals.emptyPolls(),
                totals.fullNanos(),
                totals.lockNanos(),
                totals.casAttempts(),
                totals.casFailures());
    }

    private static @Nullable Distribution distribution(Histogram histogram) {
        return histogram.isEmpty()
                ? null
                : new Distribution(
                        histogram.percentile(0.5), histogram.percentile(0.99), histogram.max(), histogram.buckets());
    }

    private List<Place> profile(TracedQueue queue) {
        return model.consumerProfile(queue, model.span()).entries().stream()
                .limit(PLACES)
                .map(entry -> new Place(
                        entry.frame() == null ? null : entry.frame().toString(),
                        entry.typical().doing().words(),
                        entry.share(),
                        stacks.indexOf(entry.typical().stack())))
                .toList();
    }

    /** One for each line of the application, however many threads call from it. */
    private Stream<SiteData> sites(TracedQueue queue, Role role) {
        Set<Frame> callers = new HashSet<>();
        return queue.sites(role)
                .filter(site -> model.application()
                        .innermost(site.stack())
                        .filter(callers::add)
                        .isPresent())
                .limit(SITES_FOR_EACH_ROLE)
                .map(site -> new SiteData(role == Role.PRODUCER, site.op(), stacks.indexOf(site.stack())));
    }

    private static List<String> caveats(QueueDefinition queue) {
        List<String> caveats = new ArrayList<>();
        if (queue.folded() > 0) {
            caveats.add("Stands for " + Figures.count(queue.folded(), "short-lived queue") + ".");
        }
        if (queue.inferred()) {
            caveats.add("Known only from a thread that was blocked in it, so it has no counts.");
        } else if (queue.depthOnly()) {
            caveats.add("Only its depth is traced.");
        } else if (queue.partial()) {
            caveats.add("It was in use before tracing began.");
        }
        return caveats;
    }
}
