package dev.qtrace.viewer.report.compare;

import dev.qtrace.viewer.model.Model;
import dev.qtrace.viewer.model.traced.Blocker;
import dev.qtrace.viewer.model.traced.TracedQueue;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The blockers of one name in one trace.
 *
 * @param waiting the mean number of threads that waited on them
 * @param notable whether those waits held up work, or may have
 */
public record BlockerFigures(String name, String kind, double waiting, double refusedPerSecond, boolean notable) {
    public static List<BlockerFigures> of(Model model, Collection<Blocker> notable) {
        Map<String, BlockerFigures> byName = new LinkedHashMap<>();
        for (Blocker blocker : model.blockers()) {
            long refused = blocker instanceof TracedQueue semaphore
                    ? semaphore.totals().emptyPolls()
                    : 0;
            double waiting = model.span().share(blocker.waitNanos());
            BlockerFigures figures = new BlockerFigures(
                    blocker.family(),
                    blocker.kind(),
                    waiting,
                    model.span().perSecond(refused),
                    notable.contains(blocker));
            byName.merge(figures.name, figures, BlockerFigures::plus);
        }
        return List.copyOf(byName.values());
    }

    /** The same blocker in a trace in which nobody waited on it. */
    public BlockerFigures unused() {
        return new BlockerFigures(name, kind, 0, 0, false);
    }

    private BlockerFigures plus(BlockerFigures other) {
        double refused = refusedPerSecond + other.refusedPerSecond;
        return new BlockerFigures(name, kind, waiting + other.waiting, refused, notable || other.notable);
    }
}
