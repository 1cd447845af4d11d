package dev.qtrace.viewer.model.compare;

import dev.qtrace.viewer.values.Figures;

/** The figures in which traces are compared. */
public enum Measure {
    ENQUEUED("enqueuedPerSecond", "in"),
    DEQUEUED("dequeuedPerSecond", "out"),
    FAILED_OFFERS("failedOffersPerSecond", "failed offers"),
    MAX_DEPTH("maxDepth", "max depth"),
    TIME_IN_QUEUE("timeInQueueP99Nanos", "in queue p99"),
    PRODUCERS_WAIT("producersWait", "producers wait"),
    CONSUMERS_WAIT("consumersWait", "consumers wait"),
    LOCK_WAIT("lockWait", "lock wait");

    private final String id;
    private final String words;

    Measure(String id, String words) {
        this.id = id;
        this.words = words;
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
        return switch (this) {
            case ENQUEUED -> figures.enqueuedPerSecond();
            case DEQUEUED -> figures.dequeuedPerSecond();
            case FAILED_OFFERS -> figures.failedOffersPerSecond();
            case MAX_DEPTH -> figures.maxDepth();
            case TIME_IN_QUEUE -> figures.timeInQueueP99();
            case PRODUCERS_WAIT -> figures.producersWait();
            case CONSUMERS_WAIT -> figures.consumersWait();
            case LOCK_WAIT -> figures.lockWait();
        };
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
