package dev.qtrace.viewer.model.traced;

import dev.qtrace.viewer.model.series.DetailLimit;
import dev.qtrace.viewer.model.series.Thinned;
import dev.qtrace.viewer.trace.records.Held;
import dev.qtrace.viewer.values.CallStack;
import dev.qtrace.viewer.values.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Pairs the {@code held} records of one queue or blocker. */
final class Loans {
    private static final int MAX_OUTSTANDING = 2_048;

    private record Key(TracedThread thread, long since) {}

    private final Map<Key, CallStack> outstanding = new LinkedHashMap<>();
    private final Thinned<Loan> returned;
    private long end;

    Loans(DetailLimit detailLimit) {
        returned = Thinned.longest(detailLimit, Loan::span);
    }

    void add(Held held, TracedThread thread, CallStack stack) {
        Key key = new Key(thread, held.since());
        if (held.returned()) {
            CallStack taken = Objects.requireNonNullElse(outstanding.remove(key), stack);
            returned.add(new Loan(thread, new Span(held.since(), held.time()), taken, true));
        } else if (outstanding.size() < MAX_OUTSTANDING) {
            outstanding.put(key, stack);
        }
    }

    void close(long time) {
        end = time;
    }

    List<Loan> all() {
        List<Loan> all = new ArrayList<>(returned.items());
        outstanding.forEach((key, stack) -> all.add(new Loan(key.thread(), new Span(key.since(), end), stack, false)));
        return all;
    }
}
