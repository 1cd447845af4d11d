package dev.qtrace.viewer.render.html.timeline;

import dev.qtrace.viewer.trace.Selection;
import dev.qtrace.viewer.trace.records.Activity;
import dev.qtrace.viewer.trace.records.Totals;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Each thread's wait time on each queue, period by period. The periods grow longer as the trace does. */
public final class WaitTotals {

    private static final long FIRST_GRAIN = 500 * Span.MILLISECOND;

    /** It follows the period before it without a gap. */
    record Period(Span span, Totals totals) {}

    private record Key(long thread, int queue) {}

    private final Span selected;
    private final int room;
    private final Map<Key, List<Period>> periods = new HashMap<>();
    private long grain = 1;
    private int used;

    WaitTotals(Selection selection, int room) {
        this.selected = new Span(Math.max(0, selection.from()), selection.to());
        this.room = room;
    }

    void add(Activity activity) {
        if (activity.end() < selected.start() || activity.start() > selected.end()) {
            return;
        }
        Key key = new Key(activity.thread(), activity.queue());
        if (periods.size() >= room / 2 && !periods.containsKey(key)) {
            return;
        }
        List<Period> own = periods.computeIfAbsent(key, unused -> new ArrayList<>());
        long start = own.isEmpty()
                ? Math.max(selected.start(), activity.start())
                : own.get(own.size() - 1).span().end();
        Span whole = activity.span();
        double share = whole.duration() == 0 ? 1 : (double) whole.overlap(selected) / whole.duration();
        Span span = new Span(start, Math.min(selected.end(), activity.end()));
        append(own, new Period(span, Totals.NONE.plus(activity.totals(), share)));
        while (used > room) {
            coarsen();
        }
    }

    /** Joins it to the last period, if both end in one grain. */
    private void append(List<Period> own, Period next) {
        Period last = own.isEmpty() ? null : own.get(own.size() - 1);
        if (last != null && last.span.end() / grain == next.span.end() / grain) {
            own.set(own.size() - 1, new Period(last.span.union(next.span), last.totals.plus(next.totals)));
        } else {
            own.add(next);
            used++;
        }
    }

    private void coarsen() {
        grain = grain > Long.MAX_VALUE / 2 ? Long.MAX_VALUE : Math.max(FIRST_GRAIN, grain * 2);
        used = 0;
        periods.replaceAll((key, finer) -> {
            List<Period> coarser = new ArrayList<>();
            finer.forEach(part -> append(coarser, part));
            return coarser;
        });
    }

    List<Period> of(long thread, int queue) {
        return periods.getOrDefault(new Key(thread, queue), List.of());
    }
}
