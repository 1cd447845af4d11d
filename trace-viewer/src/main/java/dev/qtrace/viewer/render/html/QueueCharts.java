package dev.qtrace.viewer.render.html;

import static dev.qtrace.viewer.facts.Resource.Trait.SEEN_LATE;
import static dev.qtrace.viewer.trace.records.Reason.DELAY;
import static dev.qtrace.viewer.trace.records.Reason.EMPTY;
import static dev.qtrace.viewer.trace.records.Reason.FULL;
import static dev.qtrace.viewer.trace.records.Reason.LOCK;
import static java.util.function.Predicate.not;

import dev.qtrace.viewer.diagnose.Diagnosis;
import dev.qtrace.viewer.diagnose.demand.Group;
import dev.qtrace.viewer.facts.Activity;
import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Facts;
import dev.qtrace.viewer.facts.Flows;
import dev.qtrace.viewer.facts.Resource;
import dev.qtrace.viewer.facts.Use;
import dev.qtrace.viewer.model.series.Histogram;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.model.traced.Role;
import dev.qtrace.viewer.model.traced.TracedQueue;
import dev.qtrace.viewer.render.html.data.PageData.Distribution;
import dev.qtrace.viewer.render.html.data.PageData.Place;
import dev.qtrace.viewer.render.html.data.PageData.QueueData;
import dev.qtrace.viewer.render.html.data.PageData.Rates;
import dev.qtrace.viewer.render.html.data.PageData.SiteData;
import dev.qtrace.viewer.render.html.data.PageData.WaitShares;
import dev.qtrace.viewer.render.html.data.Ranking;
import dev.qtrace.viewer.render.html.data.StackTable;
import dev.qtrace.viewer.trace.records.QueueDefinition;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Frame;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the model's queues into what the page draws of them. The pipeline's rates are all over one {@code window}. */
record QueueCharts(Diagnosis passes, Ranking ranking, StackTable stacks, LatencyCharts latency, Span window) {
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
            List<Slice> series = series(slices, wanted <= room ? room : Math.max(Math.max(fair, floor), room / 10));
            wanted -= slices.size();
            room = Math.max(0, room - series.size());
            charts.add(chart(queue, series, charts.size() < QUEUES_WITH_A_PROFILE));
        }
        return charts;
    }

    private QueueData chart(TracedQueue queue, List<Slice> series, boolean profiled) {
        QueueDefinition definition = queue.definition();
        Resource resource = ranking.resource(queue.id());
        boolean counted = definition.isCounted() && !definition.inferred();
        // What a queue did before the agent found it is not known, so that time is in no average.
        long known =
                resource.is(SEEN_LATE) ? Math.max(window.start(), queue.life().start()) : window.start();
        WaitShares waits = new WaitShares(queue.waitShare(FULL), queue.waitShare(EMPTY, DELAY), queue.waitShare(LOCK));
        return new QueueData(
                definition,
                queue.name(),
                queue.creator().map(Frame::location).orElse(null),
                ranking.isIdle(queue),
                passes.graph().needs().ofElement(resource),
                queue.life().start(),
                queue.maxDepth(),
                queue.totals(),
                counted ? rates(resource.flows(), queue.life()) : null,
                counted ? rates(resource.flows(), new Span(known, window.end())) : null,
                definition.isCounted() ? waits : null,
                series,
                distribution(queue.timeInQueue()),
                distribution(queue.taskLatency()),
                profiled ? latency.of(queue) : List.of(),
                profiled ? profile(resource) : List.of(),
                Stream.concat(sites(queue, Role.PRODUCER), sites(queue, Role.CONSUMER))
                        .toList(),
                caveats(definition));
    }

    private static Rates rates(Flows flows, Span span) {
        return new Rates(
                flows.perSecond(Count.ARRIVALS, span),
                flows.perSecond(Count.COMPLETIONS, span) + flows.perSecond(Count.REMOVALS, span),
                flows.threads(Count.NANOS_FOR_ROOM, span),
                flows.threads(Count.NANOS_IDLE, span));
    }

    private static List<Slice> series(List<Slice> slices, int most) {
        int together = (slices.size() + Math.max(1, most) - 1) / Math.max(1, most);
        List<Slice> series = new ArrayList<>();
        for (int first = 0; first < slices.size(); first += together) {
            series.add(slices.subList(first, Math.min(slices.size(), first + together)).stream()
                    .reduce(Slice::plus)
                    .orElseThrow());
        }
        return series;
    }

    private static @Nullable Distribution distribution(Histogram histogram) {
        return histogram.isEmpty()
                ? null
                : new Distribution(
                        histogram.percentile(0.5), histogram.percentile(0.99), histogram.max(), histogram.buckets());
    }

    /** Where its consumers were while they were not idle, by the application's method. */
    private List<Place> profile(Resource queue) {
        Facts facts = passes.facts();
        List<Activity> busy = facts.activities(queue.users(Use.Side.TAKES), facts.span()).stream()
                .filter(not(passes.graph().needs()::isIdle))
                .toList();
        ToDoubleFunction<Activity> nanos = activity -> activity.span().duration();
        double total = busy.stream().mapToDouble(nanos).sum();
        return Group.of(busy, activity -> facts.code().method(activity.stack()), nanos).stream()
                .limit(PLACES)
                .map(method -> place(
                        Group.of(method.items(), Activity::stack, nanos).get(0).first(), method.weight() / total))
                .toList();
    }

    private Place place(Activity typical, double share) {
        String frame = Objects.toString(typical.place(), null);
        return new Place(frame, typical.doing().words(), share, stacks.indexOf(typical.stack()));
    }

    /** One for each line of the application, however many threads call from it. */
    private Stream<SiteData> sites(TracedQueue queue, Role role) {
        Set<Frame> callers = new HashSet<>();
        return queue.sites(role)
                .filter(site -> passes.facts()
                        .code()
                        .place(site.stack())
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
        } else if (queue.gated()) {
            caveats.add("With detail=light it is counted only at times.");
        } else if (queue.partial()) {
            caveats.add("It was in use before tracing began.");
        }
        return caveats;
    }
}
