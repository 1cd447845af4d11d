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
final class Stretch {
    final long start;
    final List<Fact> opening;
    final Tape.Mark mark;
    final ModelBuilder builder;

    private final Map<Entity, List<TraceRecord>> heldBack = new HashMap<>();

    Stretch(long start, List<Fact> opening, Set<Entity> atRest, Tape.Mark mark, ModelBuilder builder) {
        this.start = start;
        this.opening = opening;
        this.mark = mark;
        this.builder = builder;
        for (Fact fact : opening) {
            TraceRecord record = fact.record();
            Shape.subjectsOf(record).stream()
                    .filter(atRest::contains)
                    .findFirst()
                    .ifPresentOrElse(
                            subject -> heldBack.computeIfAbsent(subject, unused -> new ArrayList<>())
                                    .add(record),
                            () -> builder.accept(record));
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
