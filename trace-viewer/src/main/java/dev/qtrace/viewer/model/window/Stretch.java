package dev.qtrace.viewer.model.window;

import dev.qtrace.viewer.model.ModelBuilder;
import dev.qtrace.viewer.model.window.Shape.Entity;
import dev.qtrace.viewer.trace.records.TraceRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A model of a trace from some moment on. What is known of a queue or blocker at rest is held back until a record refers
 * to it: most of those are gone for good, and each would cost time in every diagnosis.
 */
record Stretch(
        long start, List<Fact> opening, Tape.Mark mark, ModelBuilder builder, Map<Entity, List<TraceRecord>> heldBack) {
    Stretch(long start, List<Fact> opening, Set<Entity> atRest, Tape.Mark mark, ModelBuilder builder) {
        this(start, opening, mark, builder, new HashMap<>());
        for (Fact fact : opening) {
            List<Entity> resting = Shape.subjectsOf(fact.record());
            resting.retainAll(atRest);
            if (resting.isEmpty()) {
                builder.accept(fact.record());
            } else {
                heldBack.computeIfAbsent(resting.get(0), unused -> new ArrayList<>())
                        .add(fact.record());
            }
        }
    }

    void accept(TraceRecord record) {
        if (!heldBack.isEmpty()) {
            Shape.forEachReference(record, entity -> {
                List<TraceRecord> earlier = heldBack.remove(entity);
                if (earlier != null) {
                    earlier.forEach(this::accept);
                }
            });
        }
        builder.accept(record);
    }
}
