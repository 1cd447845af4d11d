package dev.qtrace.viewer.render.text;

import dev.qtrace.viewer.render.terminal.SafeText;
import dev.qtrace.viewer.render.terminal.Sheet;
import dev.qtrace.viewer.report.PoolLatency;
import dev.qtrace.viewer.report.PoolLatency.Spent;
import dev.qtrace.viewer.report.TraceDiagnosis;
import dev.qtrace.viewer.values.Figures;
import dev.qtrace.viewer.values.Span;
import java.util.List;

/** The part of the report that tells where the time of each pool's slowest tasks went. */
final class PoolsText {
    /** Nobody feels a shorter delay, however many times the usual it is. */
    private static final long FELT = 50 * Span.MILLISECOND;

    private static final int MOST_POOLS = 3;
    private static final int MOST_PARTS = 4;

    private PoolsText() {}

    static void print(TraceDiagnosis diagnosis, Sheet out) {
        List<PoolLatency> pools = PoolLatency.of(diagnosis).stream()
                .filter(pool -> out.all() || isTelling(pool))
                .toList();
        out.some(pools, MOST_POOLS).forEach(pool -> print(pool, out));
    }

    private static boolean isTelling(PoolLatency pool) {
        return pool.p99() >= Math.max(FELT, pool.slowNanos())
                && pool.slowTasks().stream().anyMatch(part -> part.frame() != null || part.spent() == Spent.GC);
    }

    private static void print(PoolLatency pool, Sheet out) {
        String slow = pool.slowTasks().isEmpty() ? "" : " Those over " + Figures.duration(pool.slowNanos()) + " spent:";
        out.println(SafeText.of("Tasks of \"" + pool.pool().name() + "\" usually take " + Figures.duration(pool.p50())
                + ", and one in 100 takes " + Figures.duration(pool.p99()) + "." + slow));
        for (PoolLatency.Part part : out.some(pool.slowTasks(), MOST_PARTS)) {
            String place = part.frame() == null
                    ? ""
                    : " at " + out.colors().cyan(part.frame().brief());
            out.println("  %4s  %s%s"
                    .formatted(Figures.percent(part.share()), part.spent().words(), place));
        }
        out.println();
    }
}
