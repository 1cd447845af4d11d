package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.trace.records.Load;
import dev.qtrace.viewer.trace.records.Pause;
import java.util.List;

/** What held up the whole JVM: the collector's pauses, and the want of a CPU. */
public final class Machine {
    private final Thinned<Pause> pauses;
    private final Thinned<Load> loads;

    public Machine(DetailLimit detail) {
        pauses = new Thinned<>(detail, Pause::start, (one, other) -> one.duration() > other.duration() ? one : other);
        loads = new Thinned<>(
                detail,
                Load::start,
                (one, other) -> new Load(
                        one.start(),
                        other.start() + other.duration() - one.start(),
                        one.cpuNanos() + other.cpuNanos(),
                        one.runQueueNanos() + other.runQueueNanos(),
                        one.throttledNanos() + other.throttledNanos()));
    }

    public void add(Pause pause) {
        pauses.add(pause);
    }

    public void add(Load load) {
        loads.add(load);
    }

    /** Oldest first. In a very long trace, only the longest of those that are close in time. */
    public List<Pause> pauses() {
        return pauses.items();
    }

    public List<Load> loads() {
        return loads.items();
    }
}
