package dev.qtrace.viewer.model.compare;

import dev.qtrace.viewer.values.Figures;
import java.util.function.ToDoubleFunction;

/** The figures in which traces are compared. */
public enum Measure {
    ENQUEUED("enqueuedPerSecond", "in", SiteFigures::enqueuedPerSecond),
    DEQUEUED("dequeuedPerSecond", "out", SiteFigures::dequeuedPerSecond),
    FAILED_OFFERS("failedOffersPerSecond", "failed offers", SiteFigures::failedOffersPerSecond),
    MAX_DEPTH("maxDepth", "max depth", SiteFigures::maxDepth),
    TIME_IN_QUEUE("timeInQueueP99Nanos", "in queue p99", SiteFigures::timeInQueueP99),
    PRODUCERS_WAIT("producersWait", "producers wait", SiteFigures::producersWait),
    CONSUMERS_WAIT("consumersWait", "consumers wait", SiteFigures::consumersWait),
    LOCK_WAIT("lockWait", "lock wait", SiteFigures::lockWait);

    private final String id;
    private final String words;

    @SuppressWarnings("ImmutableEnumChecker") // An accessor, which has no state.
    private final ToDoubleFunction<SiteFigures> figure;

    Measure(String id, String words, ToDoubleFunction<SiteFigures> figure) {
        this.id = id;
        this.words = words;
        this.figure = figure;
    }

    /** Its name in JSON. */
    public String id() {
        return id;
    }

    public String words() {
        return words;
    }

    /** Negative if unknown. */
    public double of(SiteFigures figures) {
        return figure.applyAsDouble(figures);
    }

    public String format(double value) {
        if (value < 0) {
            return "-";
        }
        return switch (this) {
            case ENQUEUED, DEQUEUED, FAILED_OFFERS -> Figures.rough(value) + "/s";
            case MAX_DEPTH -> Figures.count(Math.round(value));
            case TIME_IN_QUEUE -> Figures.duration(value);
            case PRODUCERS_WAIT, CONSUMERS_WAIT, LOCK_WAIT -> Figures.percent(value);
        };
    }
}
