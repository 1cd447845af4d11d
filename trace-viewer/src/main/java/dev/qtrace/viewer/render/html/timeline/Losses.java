package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.render.html.data.PageData.Loss;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Tick;
import java.util.ArrayList;
import java.util.List;

/** When the agent left detail out, and what. In a long trace, neighbours are merged. */
public final class Losses {
    private static final int MOST = 2_000;
    private static final long TICK_NANOS = 1_000_000_000;

    private final Selection selection;
    private List<Loss> losses = new ArrayList<>();
    private long lastTick = -1;
    private long grain = 1;

    public Losses(Selection selection) {
        this.selection = selection;
    }

    void add(Tick tick) {
        long start = lastTick >= 0 ? lastTick : Math.max(0, tick.time() - TICK_NANOS);
        lastTick = Math.max(start, tick.time());
        long lost = tick.lostWaits() | tick.lostStacks() | tick.lostSteps() | tick.lostEvents() | tick.lostOperations();
        if (lost == 0 || !selection.overlaps(start, lastTick)) {
            return;
        }
        append(new Loss(
                start,
                lastTick,
                tick.lostWaits(),
                tick.lostStacks(),
                tick.lostSteps(),
                tick.lostEvents(),
                tick.lostOperations()));
        while (losses.size() > MOST) {
            grain = Math.max(TICK_NANOS, grain * 2);
            List<Loss> finer = losses;
            losses = new ArrayList<>();
            finer.forEach(this::append);
        }
    }

    private void append(Loss loss) {
        int last = losses.size() - 1;
        if (last < 0 || losses.get(last).start() / grain != loss.start() / grain) {
            losses.add(loss);
            return;
        }
        Loss earlier = losses.get(last);
        losses.set(
                last,
                new Loss(
                        earlier.start(),
                        loss.end(),
                        earlier.waits() + loss.waits(),
                        earlier.stacks() + loss.stacks(),
                        earlier.steps() + loss.steps(),
                        earlier.events() + loss.events(),
                        earlier.operations() + loss.operations()));
    }

    public List<Loss> list() {
        return losses;
    }
}
