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
public record Detail(Selection selection, IntPredicate wantsQueue, LongestWaits waits, WaitTotals totals, Losses losses)
        implements Consumer<TraceRecord> {
    public static Detail of(Selection selection, IntPredicate wantsQueue, Limits limits) {
        WaitTotals totals = new WaitTotals(selection, limits.totals());
        return new Detail(selection, wantsQueue, new LongestWaits(limits.waits()), totals, new Losses(selection));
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

    /** Whether the agent or the page left out any single wait. */
    boolean lacksWaits() {
        return waits.leftOut() > 0
                || losses.list().stream().anyMatch(loss -> loss.cost().lostWaits() > 0);
    }
}
