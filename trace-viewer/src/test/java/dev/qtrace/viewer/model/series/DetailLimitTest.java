package dev.qtrace.viewer.model.series;

import static dev.qtrace.viewer.values.Span.MILLISECOND;
import static dev.qtrace.viewer.values.Span.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qtrace.viewer.trace.records.Interval;
import dev.qtrace.viewer.trace.records.Reason;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Span;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DetailLimitTest {
    private static final long STEP = 100 * MILLISECOND;

    @Test
    void anHourInAHundredSlicesKeepsItsTotalsAndTheEdgesOfAShortStall() {
        Series series = new Series(new DetailLimit(100));
        Span hour = new Span(0, 3_600 * SECOND);
        Span stall = new Span(1_234 * SECOND, 1_239 * SECOND);
        for (long start = 0; start < hour.end(); start += STEP) {
            long waited = stall.overlap(new Span(start, start + STEP));
            Totals totals = new Totals(1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, waited, 0, 0, 0, 0, 0);
            series.add(new Interval(1, start, STEP, totals, 0, 0, 0, 0, 0, 0, 0, false, false), hour);
        }
        series.close(hour);

        assertThat(series.slices()).hasSizeLessThanOrEqualTo(125);
        assertThat(series.totals(hour).enqueued()).isEqualTo(36_000);
        assertThat(series.slices())
                .filteredOn(slice -> slice.meanWaiting(Reason.FULL) > 0)
                .extracting(Slice::span)
                .containsExactly(stall);
    }

    @Test
    void thinningTakesFromTheLongestListAndKeepsTheWeight() {
        record Weighed(long time, long weight) {}
        DetailLimit detailLimit = new DetailLimit(200);
        BinaryOperator<Weighed> merge =
                (earlier, later) -> new Weighed(later.time(), earlier.weight() + later.weight());
        Thinned<Weighed> quiet = new Thinned<>(detailLimit, Weighed::time, merge);
        Thinned<Weighed> busy = new Thinned<>(detailLimit, Weighed::time, merge);
        IntStream.range(0, 20).forEach(step -> quiet.add(new Weighed(step, 1)));
        IntStream.range(0, 50_000).forEach(step -> busy.add(new Weighed(step * STEP, 1)));

        assertThat(quiet.items()).hasSize(20);
        assertThat(busy.items()).hasSizeBetween(40, 200);
        assertThat(busy.items().stream().mapToLong(Weighed::weight).sum()).isEqualTo(50_000);
    }
}
