package dev.qtrace.viewer.report.compare;

import dev.qtrace.viewer.report.Contents;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.util.Locale;

/** The figures in which traces are compared. What the work feels most comes first. */
public enum Measure {
    TASK_LATENCY("taskLatencyP50Nanos", "task latency p50", Unit.TIME),
    TASK_LATENCY_TAIL("taskLatencyP99Nanos", "task latency p99", Unit.TAIL),
    PRODUCERS_WAIT("producersWait", "producers wait", Unit.SHARE),
    CONSUMERS_WAIT("consumersWait", "consumers wait", Unit.SHARE),
    LOCK_WAIT("lockWait", "lock wait", Unit.SHARE),
    TIME_IN_QUEUE("timeInQueueP99Nanos", "in queue p99", Unit.TAIL),
    FAILED_OFFERS("failedOffersPerSecond", "failed offers", Unit.RATE),
    DEQUEUED("dequeuedPerSecond", "completed", Unit.RATE),
    ENQUEUED("enqueuedPerSecond", "in", Unit.RATE),
    MAX_DEPTH("maxDepth", "max depth", Unit.DEPTH);

    /** Two runs of the same code commonly differ by less than a unit's amount, or its share of the larger figure. */
    private enum Unit {
        TIME(Span.MILLISECOND, 0.25),
        TAIL(50 * Span.MILLISECOND, 0.5),
        SHARE(0.05, 0.1),
        RATE(0, 0.1),
        DEPTH(8, 0.5);

        private final double amount;
        private final double share;

        Unit(double amount, double share) {
            this.amount = amount;
            this.share = share;
        }
    }

    /** Its name in JSON. */
    public final String id;

    public final String words;
    private final Unit unit;

    Measure(String id, String words, Unit unit) {
        this.id = id;
        this.words = words;
        this.unit = unit;
    }

    /** Negative if unknown. */
    public double of(SiteFigures site) {
        return site.figures().getOrDefault(this, -1.0);
    }

    public String format(double value) {
        if (value < 0) {
            return "-";
        }
        return switch (unit) {
            case RATE -> Figures.rough(value) + "/s";
            case DEPTH -> Figures.count(Math.round(value));
            case TIME, TAIL -> Figures.duration(value);
            case SHARE -> Figures.percent(value);
        };
    }

    /** Whether it tells of the work. A consumer that waits for work is idle, and one that waits for a connection is not. */
    boolean mattersFor(Contents contents) {
        return switch (contents) {
            case WORK -> this != CONSUMERS_WAIT;
            case RESOURCES -> this == CONSUMERS_WAIT || this == DEQUEUED;
            case SCHEDULED -> this == DEQUEUED;
            case STORED, CACHED -> false;
        };
    }

    /** Whether it is known for both, and differs by more than chance. A count may be off by three times its square root. */
    boolean differs(SiteFigures before, SiteFigures after) {
        double from = of(before);
        double to = of(after);
        double least = unit == Unit.RATE ? 3 * Math.sqrt(from / before.seconds() + to / after.seconds()) : unit.amount;
        return from >= 0 && to >= 0 && Math.abs(to - from) > Math.max(least, unit.share * Math.max(from, to));
    }

    /** {@code +12%}, {@code 3.5x}, {@code 1/20} or {@code -40 points}; empty if it cannot be said. */
    public String change(double from, double to) {
        if (unit == Unit.SHARE && from != to) {
            return String.format(Locale.ROOT, "%+d points", Math.round(100 * to) - Math.round(100 * from));
        }
        if (from <= 0 || to < 0 || from == to) {
            return "";
        }
        if (to >= 2 * from || (to > 0 && to <= from / 10)) {
            return to > from ? Figures.rough(to / from) + "x" : "1/" + Figures.rough(from / to);
        }
        return String.format(Locale.ROOT, "%+d%%", Math.round(100 * (to - from) / from));
    }
}
