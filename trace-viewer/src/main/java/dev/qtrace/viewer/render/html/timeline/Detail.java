package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.render.html.data.Limits;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Activity;
import dev.qtrace.viewer.trace.records.Tick;
import dev.qtrace.viewer.trace.records.TraceRecord;
import dev.qtrace.viewer.trace.records.Wait;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** Collects what the timeline draws and the model has no use for. */
public final class Detail implements Consumer<TraceRecord> {
    private final Selection selection;
    private final IntPredicate wantsQueue;
    private final LongestWaits waits;
    private final WaitTotals totals;
    private final Losses losses;

    public Detail(Selection selection, IntPredicate wantsQueue, Limits limits) {
        this.selection = selection;
        this.wantsQueue = wantsQueue;
        this.waits = new LongestWaits(limits.waits());
        this.totals = new WaitTotals(selection, limits.totals());
        this.losses = new Losses(selection);
    }

    @Override
    public void accept(TraceRecord record) {
        if (record instanceof Wait wait && wantsQueue.test(wait.queue())) {
            if (wait.open() && wait.start() <= selection.to()) {
                waits.opened(wait);
            } else if (!wait.open() && selection.overlaps(wait.start(), wait.end())) {
                waits.add(wait);
            }
        } else if (record instanceof Activity activity && wantsQueue.test(activity.queue())) {
            totals.add(activity);
        } else if (record instanceof Tick tick) {
            losses.add(tick);
        }
    }

    public LongestWaits waits() {
        return waits;
    }

    WaitTotals totals() {
        return totals;
    }

    public Losses losses() {
        return losses;
    }

    /** Whether the agent or the page left out any single wait. */
    boolean lacksWaits() {
        return !waits.rationing().isEmpty() || losses.list().stream().anyMatch(loss -> loss.waits() > 0);
    }
}
