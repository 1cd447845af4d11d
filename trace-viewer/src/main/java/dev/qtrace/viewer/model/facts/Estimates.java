package dev.qtrace.viewer.model.facts;

import dev.qtrace.viewer.facts.Count;
import dev.qtrace.viewer.facts.Flow;
import dev.qtrace.viewer.model.series.Slice;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.List;

/**
 * Gives the diagnosis a lower estimate of what a gated queue did while it was not counted. Between two counted slices that are close,
 * each rate is taken to be the lower of theirs. No output shows these figures as counts.
 */
final class Estimates {
    /** The agent looks at every queue more often than this: see its {@code Gates.LONGEST_PAUSE}. */
    private static final long CLOSE = 6 * Span.SECOND;

    private Estimates() {}

    /** Each of the flows is of the slice with its index. */
    static List<Flow> fill(List<Slice> slices, List<Flow> flows) {
        List<Flow> filled = new ArrayList<>(flows);
        for (int from = 0, to = 0; from < slices.size(); from = ++to) {
            while (to < slices.size() && slices.get(to).uncounted()) {
                to++;
            }
            boolean between = from > 0
                    && to < slices.size()
                    && slices.get(to).end() - slices.get(from - 1).end() <= CLOSE;
            List<Flow> around = between ? List.of(flows.get(from - 1), flows.get(to)) : List.of();
            for (int index = from; index < to; index++) {
                filled.set(index, estimate(flows.get(index), slices.get(index).progress(), around));
            }
        }
        return filled;
    }

    private static Flow estimate(Flow seen, long progress, List<Flow> around) {
        long growth = seen.depthBefore() < 0 || seen.depth() < 0 ? 0 : seen.depth() - seen.depthBefore();
        // What does not show as a change of depth has both come and gone.
        long passed = Math.max(0, progress - Math.abs(growth));
        return new Flow(seen.span(), seen.depthBefore(), seen.depth(), seen.maxDepth(), count -> {
            long byDepth = count == Count.ARRIVALS
                    ? Math.max(growth, 0) + passed
                    : count == Count.COMPLETIONS ? Math.max(-growth, 0) + passed : 0;
            double rate = around.stream()
                    .mapToDouble(flow -> flow.span().share(flow.get(count)))
                    .min()
                    .orElse(0);
            return Math.max(
                    Math.max(seen.get(count), byDepth),
                    Math.round(rate * (double) seen.span().duration()));
        });
    }
}
