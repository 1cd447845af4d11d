package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.render.html.data.PageData.Loss;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.AgentCost;
import dev.qtrace.viewer.trace.records.Tick;
import java.util.List;

/** When the agent left detail out, and what. In a long trace, neighbours are merged. */
public final class Losses {
    private static final int MOST = 2_000;
    private static final long TICK_NANOS = 1_000_000_000;

    private final Selection selection;
    private final Thinned<Loss> losses = new Thinned<>(new DetailLimit(MOST), Loss::start, Loss::plus);
    private long lastTick = -1;

    public Losses(Selection selection) {
        this.selection = selection;
    }

    void add(Tick tick) {
        long start = lastTick >= 0 ? lastTick : Math.max(0, tick.time() - TICK_NANOS);
        lastTick = Math.max(start, tick.time());
        AgentCost cost = tick.cost();
        long lost = cost.lostWaits() | cost.lostStacks() | cost.lostSteps() | cost.lostEvents() | cost.lostOperations();
        if (lost != 0 && selection.overlaps(start, lastTick)) {
            losses.add(new Loss(start, lastTick, cost));
        }
    }

    public List<Loss> list() {
        return losses.items();
    }
}
