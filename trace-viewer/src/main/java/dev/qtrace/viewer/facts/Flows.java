package dev.qtrace.viewer.facts;

import dev.qtrace.viewer.values.Span;
import java.util.List;
import java.util.function.Predicate;

/** A resource over time: its flows, oldest first. There are none if nothing was counted. */
public record Flows(List<Flow> all) {
    public static final Flows UNKNOWN = new Flows(List.of());

    /** Those that reach into {@code span}. */
    public List<Flow> during(Span span) {
        return span.slice(all, Flow::span);
    }

    public long total(Count count) {
        return all.stream().mapToLong(flow -> flow.get(count)).sum();
    }

    /** A flow that lies partly outside {@code span} counts in proportion. */
    public long sum(Count count, Span span) {
        double sum = 0;
        for (Flow flow : during(span)) {
            Span own = flow.span();
            sum += (double) flow.get(count) * (own.duration() == 0 ? 1 : own.share(own.overlap(span)));
        }
        return Math.round(sum);
    }

    public double perSecond(Count count, Span span) {
        return span.perSecond(sum(count, span));
    }

    /** For a time, the mean number of threads that spent it. */
    public double threads(Count nanos, Span span) {
        return span.share(sum(nanos, span));
    }

    /** 0 if unknown. */
    public double depthAt(long time) {
        List<Flow> around = during(new Span(time - 1, time));
        return around.isEmpty() ? 0 : around.get(0).depthAt(time);
    }

    public double meanDepth(Span span) {
        double sum = 0;
        for (Flow flow : during(span)) {
            long overlap = flow.span().overlap(span);
            sum += overlap * flow.depthAt(Math.max(flow.span().start(), span.start()) + overlap / 2);
        }
        return span.share(sum);
    }

    /** Negative if unknown. */
    public long maxDepth(Span span) {
        return during(span).stream().mapToLong(Flow::maxDepth).max().orElse(-1);
    }

    /** The share of {@code span} that is covered by flows that pass the test. */
    public double share(Span span, Predicate<Flow> test) {
        return span.share(during(span).stream()
                .filter(test)
                .mapToLong(flow -> flow.span().overlap(span))
                .sum());
    }

    public List<Span> spans(Predicate<Flow> test) {
        return all.stream().filter(test).map(Flow::span).toList();
    }

    /** When something was last counted, up to {@code span}'s end; its start if nothing was. */
    public long lastTime(Count count, Span span) {
        return during(span).stream()
                .filter(flow -> flow.get(count) > 0)
                .mapToLong(flow -> Math.min(span.end(), flow.span().end()))
                .reduce(span.start(), Math::max);
    }
}
