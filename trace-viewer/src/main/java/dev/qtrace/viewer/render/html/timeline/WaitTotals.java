package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Activity;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Span;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Each thread's wait time on each queue, period by period. The periods grow longer as the trace does. */
public final class WaitTotals {
    /** It follows the period before it without a gap. */
    record Period(Span span, Totals totals) {
        Period plus(Period next) {
            return new Period(span.union(next.span), totals.plus(next.totals));
        }
    }

    private record Key(long thread, int queue) {}

    private final Span selected;
    private final int room;
    private final DetailLimit limit;
    private final Map<Key, Thinned<Period>> periods = new HashMap<>();

    WaitTotals(Selection selection, int room) {
        this.selected = new Span(Math.max(0, selection.from()), selection.to());
        this.room = room;
        this.limit = new DetailLimit(room);
    }

    void add(Activity activity) {
        if (activity.end() < selected.start() || activity.start() > selected.end()) {
            return;
        }
        Key key = new Key(activity.thread(), activity.queue());
        if (periods.size() >= room / 2 && !periods.containsKey(key)) {
            return;
        }
        List<Period> own = of(key.thread, key.queue);
        long start = own.isEmpty()
                ? Math.max(selected.start(), activity.start())
                : own.get(own.size() - 1).span().end();
        Span whole = activity.span();
        double share = whole.duration() == 0 ? 1 : (double) whole.overlap(selected) / whole.duration();
        Span span = new Span(start, Math.min(selected.end(), activity.end()));
        periods.computeIfAbsent(key, unused -> new Thinned<>(limit, period -> period.span.end(), Period::plus))
                .add(new Period(span, Totals.NONE.plus(activity.totals(), share)));
    }

    List<Period> of(long thread, int queue) {
        Thinned<Period> own = periods.get(new Key(thread, queue));
        return own == null ? List.of() : own.items();
    }
}
